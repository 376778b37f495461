#!/bin/sh
# symbols.sh HEADER SHARED STATIC: what the libraries offer to the linker, and what they ask of it.
set -eu
status=0
refuse() {
    [ -z "$2" ] || { printf '%s:\n%s\n' "$1" "$2"; status=1; }
}

declared=$(sed -n 's/^PN_API.*[ *]\(pn_[a-z_0-9]*\)(.*/\1/p' "$1")
exported=$(nm --dynamic --defined-only "$2" | awk '{print $3}')
test -n "$declared"
refuse "Declared or exported, but not both" \
    "$(printf '%s\n%s\n' "$declared" "$exported" | sort | uniq -u)"

refuse "Names in the static library without the prefix" \
    "$(nm --extern-only --defined-only "$3" | awk 'NF == 3 && $3 !~ /^pn_/')"

refuse "Global state" \
    "$(objdump --syms "$3" | grep -E ' O (\.t?bss|\.t?data|\.data\.rel|\.data\.rel\.local)\s')"

refuse "Calls that print or end the program" "$(nm --undefined-only "$3" | awk '{print $2}' |
    grep -xE '_*(v?f?printf(_chk)?|f?puts|f?putc|putchar|fwrite|perror|exit|Exit|abort)')"

refuse "Libraries besides libc, libm and threads" \
    "$(objdump --private-headers "$2" | grep NEEDED | grep -vE 'lib(c|m|pthread)\.so|ld-linux')"
exit $status
