//! The page.

fn main() {
    holdfast::run_app();
}
