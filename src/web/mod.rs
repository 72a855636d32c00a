//! The page and its workers: the only code that touches the browser.

#[cfg(feature = "app")]
mod ac_view;
#[cfg(feature = "app")]
mod browser;
#[cfg(feature = "app")]
mod canvas;
#[cfg(feature = "app")]
mod edit;
#[cfg(feature = "app")]
mod export;
#[cfg(feature = "app")]
mod import;
#[cfg(feature = "app")]
mod keep;
#[cfg(feature = "app")]
mod shell;
#[cfg(feature = "app")]
mod solving;
#[cfg(feature = "app")]
mod state;
#[cfg(feature = "app")]
mod ui;
#[cfg(feature = "app")]
mod views;
mod worker;

#[cfg(feature = "app")]
pub use shell::run_app;
#[cfg(feature = "import")]
pub use worker::importer::run_importer;
pub use worker::run_worker;
