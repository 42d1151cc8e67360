#!/bin/sh
# Installs whichever tools the build of GMP, MPFR and FLINT needs and this machine lacks.
# Arguments name further tools, whose packages have the same names. For `chromium`, Chrome will do.
set -eu

have() { command -v "$1" >/dev/null 2>&1; }
say() { echo "setup: $*" >&2; }
fail() { say "$*"; exit 1; }
run() { say "running: $*"; "$@" >&2; }

as_root() {
    if [ "$(id -u)" = 0 ]; then
        run "$@"
    elif have sudo; then
        run sudo "$@"
    else
        fail "run this as root, then try again: $*"
    fi
}

# Prints the package of a browser, unless there is one already.
missing_browser() {
    if have google-chrome || [ -d "/Applications/Google Chrome.app" ]; then
        return 0
    elif grep -qsx 'ID=ubuntu' /etc/os-release; then
        fail "Ubuntu's Chromium is a snap, which cannot open the tests' files; install Google Chrome"
    elif have chromium || have chromium-browser; then
        return 0
    elif have apt-get || have dnf; then
        echo chromium
    else
        echo google-chrome
    fi
}

have cargo || fail "Rust is missing; get it from https://rustup.rs"

missing=
have cc || missing=gcc
for tool in make m4 autoconf automake "$@"; do
    if [ "$tool" = chromium ]; then
        tool=$(missing_browser)
        missing="$missing${tool:+ $tool}"
    else
        have "$tool" || missing="$missing $tool"
    fi
done
have libtoolize || have glibtoolize || missing="$missing libtool"
# On Linux the tests get a terminal from `script`, which only Fedora and its kin leave out.
if have dnf && ! have script; then missing="$missing /usr/bin/script"; fi

if [ -n "$missing" ]; then
    say "installing the missing tools:" "${missing# }"
    # shellcheck disable=SC2086 # one word for each package
    set -- $missing
    if have apt-get; then
        as_root apt-get update -qq || say "going on with the package lists at hand"
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@"
    elif have dnf; then
        as_root dnf install -y diffutils "$@"
    elif have brew; then
        run brew install "$@"
    else
        fail "found none of apt, dnf and brew; install those tools, then try again"
    fi
fi

set -- "${CARGO_TARGET_DIR:-target}"/debug/build/flint3-sys-*/out/lib/libflint.a
[ -f "$1" ] || say "the first build compiles GMP, MPFR and FLINT, and takes about 15 minutes on two cores"
