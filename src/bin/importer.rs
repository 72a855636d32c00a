//! The page's reader of MATPOWER, pandapower and spreadsheet files, which runs in a web worker.

fn main() {
    holdfast::run_importer();
}
