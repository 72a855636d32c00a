# shellcheck shell=bash
# Sourced by the other scripts. Each `need_*` function installs what is missing and does nothing otherwise.
# Tools are kept outside the checkout, so that a fresh clone reuses them.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

readonly TOOLS="${XDG_CACHE_HOME:-$HOME/.cache}/holdfast/tools"
readonly WASM=wasm32-unknown-unknown
readonly TRUNK_VERSION=0.21.14
readonly NODE_MAJOR=20
export PATH="$TOOLS/bin:$PWD/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

say() { printf '==> %s\n' "$*" >&2; }
fail() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}
have() { command -v "$1" >/dev/null; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

# Arguments are Debian's package names.
install_packages() {
  have apt-get || fail "please install these with your system's package manager, then run this again: $*"
  say "Installing system packages with apt-get: $*"
  as_root apt-get update -qq || true
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
  hash -r
}

# need_command COMMAND PACKAGE...
need_command() { have "$1" || install_packages "${@:2}"; }

rust_is_recent() {
  local oldest found
  oldest=$(sed -n 's/^rust-version = "1\.\([0-9]*\).*/\1/p' Cargo.toml)
  found=$(rustc --version 2>/dev/null | cut -d. -f2) && have cargo && [ "$found" -ge "$oldest" ]
}

has_wasm_target() { compgen -G "$(rustc --print target-libdir --target $WASM)/libstd-*.rlib" >/dev/null; }

# A Rust that builds for WebAssembly: the one on the PATH, with rustup's help if need be, or else Debian's.
need_rust() {
  need_command cc build-essential
  if rust_is_recent && has_wasm_target; then return; fi
  if [ ! -d "$TOOLS/debian" ] && rust_is_recent && have rustup; then
    say "Adding Rust's WebAssembly target with rustup"
    if rustup target add $WASM; then return; fi
  fi
  use_debian_rust
}

use_debian_rust() {
  local tool
  if ! dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22 >/dev/null 2>&1; then
    grep -qs '^ID=debian' /etc/os-release ||
      fail "install a current Rust with rustup (https://rustup.rs), then run: rustup target add $WASM"
    say "rustup cannot supply a Rust for WebAssembly here, so Debian's takes its place (and replaces Debian's rustc)"
    install_packages rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22
  fi
  # Only these go ahead of the rest of the PATH.
  mkdir -p "$TOOLS/debian"
  for tool in cargo rustc rustdoc cargo-clippy clippy-driver cargo-fmt rustfmt; do
    ln -sf "/usr/bin/$tool" "$TOOLS/debian/$tool"
  done
  export PATH="$TOOLS/debian:$PATH"
  has_wasm_target || build_wasm_std
}

# Debian ships the standard library's source, but no current build of it for WebAssembly, and no rust-lld.
build_wasm_std() {
  local crate libraries linkers
  libraries=$(rustc --print target-libdir --target $WASM)
  linkers=$(dirname "$(rustc --print target-libdir)")/bin
  say "Building Rust's standard library for WebAssembly into $libraries (once, about two minutes)"
  crate=$(mktemp -d)
  printf '[package]\nname = "empty"\nedition = "2021"\n[lib]\npath = "lib.rs"\n[profile.release]\npanic = "abort"\n' \
    >"$crate/Cargo.toml"
  touch "$crate/lib.rs"
  (cd "$crate" && RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
    cargo build --release --target $WASM --target-dir target -Zbuild-std=std,panic_abort)
  rm -f "$crate/target/$WASM/release/deps/"libempty-*
  as_root mkdir -p "$libraries" "$linkers"
  as_root ln -sf "$(command -v lld-22)" "$linkers/rust-lld"
  as_root cp "$crate/target/$WASM/release/deps/"*.{rlib,rmeta} "$libraries"
  rm -rf "$crate"
}

# is_version COMMAND VERSION. It also fails for a prebuilt program that this system cannot run.
is_version() {
  hash -r
  [ "$("$1" --version 2>/dev/null)" = "$1 $2" ]
}

# This machine as release archives name it. The argument is the C library of the Linux build for x86-64.
platform() {
  case "$(uname -s)-$(uname -m)" in
    Linux-x86_64) echo "x86_64-unknown-linux-$1" ;;
    Linux-aarch64) echo aarch64-unknown-linux-gnu ;;
    Darwin-x86_64) echo x86_64-apple-darwin ;;
    Darwin-arm64) echo aarch64-apple-darwin ;;
    *) echo unknown ;;
  esac
}

# from_release COMMAND VERSION URL. Takes the program from its makers' archive.
from_release() {
  local folder
  have curl || return
  folder=$(mktemp -d)
  mkdir -p "$TOOLS/bin"
  curl --proto =https --fail --silent --location --connect-timeout 5 --max-time 180 --output "$folder/archive" "$3" &&
    tar -xzf "$folder/archive" -C "$folder" &&
    find "$folder" -type f -name "$1" -exec mv -f {} "$TOOLS/bin/$1" ';'
  rm -rf "$folder"
  is_version "$1" "$2"
}

# from_conda_forge COMMAND VERSION
from_conda_forge() {
  have micromamba && micromamba create -q -y -p "$TOOLS/conda/$1" --override-channels -c conda-forge "$1=$2" >/dev/null 2>&1 &&
    mkdir -p "$TOOLS/bin" && ln -sf "$TOOLS/conda/$1/bin/$1" "$TOOLS/bin/$1" && is_version "$1" "$2"
}

# from_source COMMAND VERSION CRATE [CARGO FLAGS...]. A debug build compiles in far less time, and runs fast enough.
from_source() {
  say "No prebuilt $1 could be fetched, so it is compiled (a few minutes)"
  CARGO_PROFILE_DEV_DEBUG=0 cargo install "$3" --version "$2" --bin "$1" --root "$TOOLS" --debug --force "${@:4}"
  hash -r
}

need_trunk() {
  is_version trunk $TRUNK_VERSION && return
  say "Installing trunk $TRUNK_VERSION into $TOOLS"
  from_release trunk $TRUNK_VERSION \
    "https://github.com/trunk-rs/trunk/releases/download/v$TRUNK_VERSION/trunk-$(platform gnu).tar.gz" ||
    from_conda_forge trunk $TRUNK_VERSION || from_source trunk $TRUNK_VERSION trunk --locked
}

# It must be of just the version that the crate is built with.
need_wasm_bindgen() {
  local version
  version=$(grep -A1 '^name = "wasm-bindgen"$' Cargo.lock | sed -n 's/^version = "\(.*\)"/\1/p')
  is_version wasm-bindgen "$version" && return
  say "Installing wasm-bindgen $version into $TOOLS"
  from_release wasm-bindgen "$version" \
    "https://github.com/wasm-bindgen/wasm-bindgen/releases/download/$version/wasm-bindgen-$version-$(platform musl).tar.gz" ||
    from_source wasm-bindgen "$version" wasm-bindgen-cli
}

need_node() {
  need_command npm nodejs npm
  [ "$(node -p 'parseInt(process.versions.node)')" -ge $NODE_MAJOR ] ||
    fail "Node.js $NODE_MAJOR or later is needed, and this is $(node --version); see https://nodejs.org"
  if [ ! node_modules/.package-lock.json -nt package-lock.json ]; then
    say "Installing wasm-opt and the test tools into node_modules"
    npm ci --no-audit --no-fund
  fi
}

# Everything that builds the site. Trunk runs offline, so it takes its tools from the PATH and downloads none.
need_site_tools() {
  need_rust
  need_node
  need_trunk
  need_wasm_bindgen
  cargo fetch --locked
}

# need_python_packages NAME REQUIREMENTS. Each set has a virtual environment of its own, in $TOOLS/NAME.
need_python_packages() {
  cmp -s "$2" "$TOOLS/$1/requirements.txt" && "$TOOLS/$1/bin/python" -c '' && return
  python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
  say "Installing $2 into $TOOLS/$1"
  python3 -m venv --clear "$TOOLS/$1"
  "$TOOLS/$1/bin/python" -m pip install --quiet --disable-pip-version-check --requirement "$2"
  cp "$2" "$TOOLS/$1/requirements.txt"
}

need_linters() {
  cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
  cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
  need_command shellcheck shellcheck
  need_python_packages ruff tests/peers/requirements-lint.txt
}

# A browser where playwright.config.js looks for one. Debian packages it; elsewhere Playwright fetches its own.
need_chromium() {
  if [ -n "${CHROMIUM:-}" ] || have chromium || have chromium-browser || have google-chrome; then return; fi
  if grep -qs '^ID=debian' /etc/os-release; then
    install_packages chromium fonts-liberation
  else
    say "Installing Playwright's Chromium, with any system packages that it needs"
    playwright install --with-deps chromium
  fi
}

# A browser where tests/firefox looks for one.
need_firefox() {
  if [ -n "${FIREFOX:-}" ] || have firefox-esr || have firefox; then return; fi
  grep -qs '^ID=debian' /etc/os-release || fail "please install Firefox, and put it on the PATH or name it in FIREFOX"
  install_packages firefox-esr
}
