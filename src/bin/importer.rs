//! The page's reader and writer of other tools' files, which runs in a web worker.

fn main() {
    holdfast::run_importer();
}
