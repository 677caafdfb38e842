#!/bin/sh
# Unpacks the Windows archive of `cargo xtask package`, and checks that it needs only Windows's own libraries.
#
# Usage: tests/windows/archive.sh ARCHIVE FOLDER
set -eu
archive=${1:?give the archive}
folder=${2:?give a folder to unpack it in}
fail() {
    echo "windows archive: $*" >&2
    exit 1
}
system='advapi32|api-ms-win-core-.*|bcrypt|bcryptprimitives|combase|comctl32|gdi32|kernel32|msvcrt|ntdll|ole32|oleaut32'
system="$system|opengl32|propsys|rpcrt4|shell32|shlwapi|user32|userenv|ws2_32"

rm -rf "$folder"
mkdir -p "$folder"
bsdtar -xf "$archive" -C "$folder" --strip-components 1
cd "$folder"
for file in LICENSE CREDITS.md INSTALL.md THIRD-PARTY-LICENSES.txt completions/_uncross.ps1; do
    [ -s "$file" ] || fail "$file is missing"
done
for file in uncross.exe Uncross.clap Uncross.vst3/Contents/x86_64-win/Uncross.vst3; do
    needed=$(x86_64-w64-mingw32-objdump -p "$file" | sed -n 's/.*DLL Name: //p')
    [ -n "$needed" ] || fail "$file is no Windows program"
    if echo "$needed" | grep -viE "^($system)\.dll$"; then
        fail "$file needs the libraries above, which Windows lacks"
    fi
done
echo "windows archive: ok"
