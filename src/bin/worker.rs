//! The page's solver, which runs in a web worker.

fn main() {
    holdfast::run_worker();
}
