import type { ReactElement } from "react";

const WORDS = {
  "Fair price":
    "Pyth’s price for a token, times its rate if it has one. The pool’s own bid and ask lie around it.",
  Spread: "The gap from the fair price to the bid or the ask, which pays for an uncertain price.",
  Confidence:
    "How unsure Pyth says it is. The spread counts it by the multiple, and the pool refuses a price past the widest.",
  Drift:
    "What the spread adds as a price ages: this much after 1 s, twice as much after 4 s, and eight times after 64 s.",
  Basket:
    "The tokens for each share as first deposited, or as the manager last set them. Holding means keeping these.",
  Target: "The reserve below which a token gets dearer as more is bought.",
  "Price impact":
    "What a trade’s own size costs it. With surplus sales on, selling a token that is above its target has some too.",
  "Slippage limit":
    "How much worse than its quote a trade may turn out before it is refused. You choose it, and it has nothing to do with the price impact.",
  Depth:
    "Divides the price impact, and multiplies what a stale price costs. At 1 the curve is a constant product’s.",
  Guard:
    "A keeper posts bids and asks from the exchanges. They replace the spread and the depth, and are never better for a trader than Pyth’s price.",
  Floor:
    "The least of a token that trades can leave in the pool, as a part of its target. A trade that would pass it is refused.",
  "At risk":
    "The part of the pool that lies above its floors, and so the most that wrong prices or a dishonest keeper can take. It is everything where the manager can remove the floors with no notice.",
  Rate: "What a token can be redeemed for, such as the SOL behind one staked SOL. Pyth publishes it as a feed.",
  Ceiling:
    "The most of a token that traders can make the pool hold. It counts tokens, and not what they cost the pool.",
  Share: "A part of every reserve. A deposit buys shares, and a withdrawal burns them.",
  Provider:
    "A liquidity provider: someone who holds shares, and so takes the pool’s gains and losses.",
  "Total value": "The TVL: the worth of all the reserves at their fair prices.",
};

export function Glossary(): ReactElement {
  return (
    <section className="card" aria-label="What the words mean">
      <h2>What the words mean</h2>
      <dl className="glossary">
        {Object.entries(WORDS).map(([word, meaning]) => (
          <div key={word}>
            <dt>{word}</dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
