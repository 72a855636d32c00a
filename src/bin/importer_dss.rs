//! The importer, built with the OpenDSS reader. The page loads it only for OpenDSS files.

fn main() {
    holdfast::run_importer();
}
