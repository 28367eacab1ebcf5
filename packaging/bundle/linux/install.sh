#!/bin/sh
# Add this folder's GI Desktop to your own applications menu, or take it out with --remove.
set -eu

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/gi-desktop.desktop
file_type=$data/mime/packages/gi-desktop.xml
drawing=$data/icons/hicolor/scalable/apps/gi-desktop.svg
picture=$data/icons/hicolor/256x256/apps/gi-desktop.png

put() {
    mkdir -p "$(dirname "$1")"
    cat >"$1"
}

add() {
    case $here in *[%=]*)
        echo "Menus cannot start a program whose folder has % or = in its name: $here" >&2
        exit 1
    esac
    # A desktop entry escapes twice: once within the quotes, and once as a value.
    program=$(printf '%s\n' "$here/gi-desktop" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g')
    {
        grep -v '^Exec=' "$here/share/gi-desktop.desktop"
        printf 'Exec="%s" %%F\n' "$program"
    } | put "$entry"
    put "$file_type" <"$here/share/gi-desktop.xml"
    put "$drawing" <"$here/share/gi-desktop.svg"
    put "$picture" <"$here/share/gi-desktop.png"
    echo "GI Desktop is in your applications menu, and opens .giproject files."
    echo "If you move this folder, run install.sh again."
}

remove() {
    rm -f "$entry" "$file_type" "$drawing" "$picture"
    echo "GI Desktop is out of your menu, and this folder can be deleted. Your projects are kept."
}

case $* in
    "") add ;;
    --remove) remove ;;
    *) echo "Usage: install.sh [--remove]" >&2 && exit 2 ;;
esac

# A desktop that lacks these tools has no caches for them to refresh.
update-mime-database "$data/mime" >/dev/null 2>&1 || true
update-desktop-database "$data/applications" >/dev/null 2>&1 || true
touch -c "$data/icons/hicolor"
