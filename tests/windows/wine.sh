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

set_desktop() {
    wine reg add 'HKCU\Control Panel\Desktop' /v "$1" /t REG_DWORD /d "$2" /f >/dev/null
}
trap 'set_desktop LogPixels 96; set_desktop DpiScalingVer 0' EXIT
set_desktop LogPixels "$UNCROSS_WINE_DPI"
# Lets a program choose how it is scaled.
set_desktop DpiScalingVer 1
wine "$@"
