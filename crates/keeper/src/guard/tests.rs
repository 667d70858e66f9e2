use std::time::Duration;

use super::*;
use crate::cluster::testing::{dry_sender, view_at};

#[tokio::test]
async fn a_post_that_can_wait_is_made_by_the_timer_and_never_by_a_frame() {
    let mut guard = Guard::new(0, Pubkey::default(), Policy::default(), Vec::new());
    let (start, sender, metrics) = (Instant::now(), dry_sender(1.0), Metrics::new());
    let (books, samples) = (Books::new(Vec::new(), Duration::ZERO), mpsc::channel(1).0);
    // The first post cannot wait, and the heartbeat is due 5 s after it.
    let steps = [(0, true), (6, true), (6, false), (7, false)];
    let posts = steps.map(|(second, is_frame)| {
        let now = start + Duration::from_secs(second);
        let moment = Moment {
            now,
            view: &view_at(now, 0),
            books: &books,
            sender: &sender,
            metrics: &metrics,
            is_stopping: false,
            moved: is_frame.then_some(now),
            samples: &samples,
        };
        guard.step(&moment, &Limits::GUESS);
        metrics.posts(&Pubkey::default(), "sent").get()
    });
    assert_eq!(posts, [1, 1, 2, 2]);
}
