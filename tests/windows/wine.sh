#!/bin/sh
# Runs a Windows program under Wine, in a prefix of the project's own. `cargo xtask cross test` uses it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
export WINEPREFIX="${UNCROSS_WINE_PREFIX:-$here/../../target/wine}" WINEDEBUG="${WINEDEBUG:--all}" LC_ALL=C.UTF-8
# Without these, Wine offers to download .NET and a browser, and adds menu entries.
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe='

library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
if [ ! -e "$library" ]; then
    mkdir -p "$WINEPREFIX"
    wineboot --init >/dev/null 2>&1
    [ -e "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" "$here/bcryptprimitives.c"
fi
if [ -z "${UNCROSS_WINE_DPI:-}" ]; then
    exec wine "$@"
fi

set_dpi() {
    wine reg add 'HKCU\Control Panel\Desktop' /v LogPixels /t REG_DWORD /d "$1" /f >/dev/null
}
trap 'set_dpi 96' EXIT
set_dpi "$UNCROSS_WINE_DPI"
wine "$@"
