#!/bin/sh
# Shapes a file and restores it, with the `adess` on the PATH.  Usage: demo.sh FILE FOLDER
set -eu
file=${1:?usage: demo.sh FILE FOLDER}
out=${2:?usage: demo.sh FILE FOLDER}
mkdir -p "$out"

show() {
    printf '\n$ %s\n' "$*"
    "$@"
}

show adess build --pmf 0.4,0.3,0.2,0.1 -f 5 -n 224 --bits 408 -o "$out/link.adess"
show adess encode "$out/link.adess" "$file" "$out/shaped.npy" --stats
show adess decode "$out/link.adess" "$out/shaped.npy" "$out/restored"
show cmp "$file" "$out/restored"
echo "The file came back byte for byte."
show adess footprint "$out/link.adess" --compare
show adess vectors "$out/link.adess" -o "$out/link.json"
show adess verify "$out/link.adess" "$out/link.json"
