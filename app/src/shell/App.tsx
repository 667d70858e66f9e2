import { lazy, type ReactElement, Suspense, useEffect } from "react";
import { useChain } from "../chain/context";
import { useNetwork } from "../chain/queries";
import { RpcButton } from "../chain/Rpc";
import { PoolList } from "../explore/PoolList";
import { PoolPage } from "../explore/PoolPage";
import { href, type Page, type Place, usePlace } from "../lib/place";
import { LiquidityPage } from "../liquidity/LiquidityPage";
import { DeadEnd, PoolGate } from "../pool/PoolGate";
import { PortfolioPage } from "../provider/PortfolioPage";
import { BestSwap } from "../swap/BestSwap";
import { SwapPage } from "../swap/SwapPage";
import { Toast } from "../trade/Toast";
import { AddressText } from "../ui/AddressText";
import { Placeholder } from "../ui/Notice";
import { Crash } from "./Crash";
import { ThemeButton } from "./ThemeButton";
import { WalletButton } from "./WalletButton";

const TITLES: Record<Page, string> = {
  swap: "Swap",
  liquidity: "Liquidity",
  pools: "Pools",
  portfolio: "Portfolio",
  create: "Create a pool",
  manage: "Manage a pool",
};

const CreatePage = lazy(async () => ({
  default: (await import("../create/CreatePage")).CreatePage,
}));

const ManagePage = lazy(async () => ({
  default: (await import("../manage/ManagePage")).ManagePage,
}));

function Content({ page, pool }: Omit<Place, "fields">): ReactElement {
  if (!page) return <DeadEnd title="No such page">The link may be mistyped or cut short.</DeadEnd>;
  if (page === "portfolio") return <PortfolioPage />;
  if (page === "create") return <CreatePage />;
  if (page === "swap" && !pool) return <BestSwap />;
  if (page === "pools" && !pool) return <PoolList />;
  const View = { swap: SwapPage, liquidity: LiquidityPage, pools: PoolPage, manage: ManagePage }[
    page
  ];
  return <PoolGate address={pool}>{(market) => <View market={market} />}</PoolGate>;
}

export function App(): ReactElement {
  const { page, pool } = usePlace();
  const { client } = useChain();
  const networkName = useNetwork()?.name ?? "Connecting…";
  useEffect(() => {
    document.title = page ? `${TITLES[page]} · UAMM` : "UAMM";
  }, [page]);

  return (
    <>
      <header>
        <a className="brand" href={href("swap")}>
          <img src="favicon.svg" alt="" width="30" height="30" />
          UAMM
        </a>
        <nav aria-label="Pages">
          {(["swap", "liquidity", "pools", "portfolio"] as const).map((target) => (
            <a
              key={target}
              href={href(target, target === "swap" || target === "liquidity" ? pool : undefined)}
              aria-current={target === page ? "page" : undefined}
            >
              {TITLES[target]}
            </a>
          ))}
        </nav>
        <div className="row header-tools">
          <RpcButton className="quiet wide-only" face={networkName} />
          <ThemeButton />
          <WalletButton />
        </div>
      </header>
      <Toast />
      <main>
        <Crash key={`${page}/${pool}`}>
          <Suspense fallback={<Placeholder busy title="Loading the page…" />}>
            <Content page={page} pool={pool} />
          </Suspense>
        </Crash>
      </main>
      <footer className="hint">
        <span>
          Prices by Pyth. This software is unaudited: trade only what you can afford to lose.
        </span>
        <span>
          Program <AddressText what="program’s address" text={client.programAddress} />
        </span>
        <RpcButton className="narrow-only" face={networkName} />
      </footer>
    </>
  );
}
