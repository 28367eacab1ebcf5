#!/bin/sh
# Make .venv and install the project in it, unless that was done for these very requirements.
set -eu

stamp=.venv/installed-from
kernel_stamp=.venv/kernels-from
pins=${PINS:-packaging/constraints.txt}

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

is_recent_python() {
    "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null
}

find_python() {
    if [ -n "${PYTHON:-}" ]; then
        set -- "$PYTHON"
    else
        set -- python3 python3.11 python3.12 python3.13 python3.14 python
    fi
    for candidate in "$@"; do
        if is_recent_python "$candidate"; then
            echo "$candidate"
            return
        fi
    done
    found=$("$1" --version 2>/dev/null) || found="none"
    fail "GI Desktop needs Python 3.11 or newer (found: $found)." \
        "Install one and try again. If it is not on the PATH: make run PYTHON=/path/to/python3"
}

make_environment() {
    [ ! -L .venv ] || fail ".venv is a link to an environment not made for this folder. Remove the link."
    python=$(find_python)
    if ! "$python" -c 'import ensurepip, venv' 2>/dev/null; then
        package=$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')
        "$python" packaging/apt_install.py "$package" ||
            fail "This Python lacks its venv module. On Debian or Ubuntu, run this and try again:" \
                "    sudo apt-get install $package"
    fi
    echo "Making .venv with $("$python" --version)."
    "$python" -m venv --clear .venv
}

install_project() {
    .venv/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]' "$@"
}

# numba would go on using a kernel whose callee in another file a pull has changed.
drop_kernels_of_another_commit() {
    engine=$(git rev-parse --quiet --verify HEAD:engine 2>/dev/null) || return 0
    if [ "$(cat "$kernel_stamp" 2>/dev/null)" != "$engine" ]; then
        find engine \( -name '*.nb[ic]' -o -name compiled \) -type f -exec rm -f {} +
        echo "$engine" >"$kernel_stamp"
    fi
}

# Contents, not dates, so that switching branches costs nothing. The folder counts too, because
# the scripts in .venv hold absolute paths and break when the checkout is moved.
folder=$(pwd -P)
wanted=$(echo "$folder" && cat pyproject.toml "$pins" | cksum)
if [ -x .venv/bin/python ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then
    drop_kernels_of_another_commit
    exit 0
fi

if [ -f "$stamp" ] && [ "$(head -n 1 "$stamp")" != "$folder" ]; then
    make_environment
elif ! is_recent_python .venv/bin/python || ! .venv/bin/python -c 'import pip' 2>/dev/null; then
    make_environment
fi

echo "Installing Python packages in .venv. The first time takes a few minutes."
install_project --constraint "$pins" ||
    fail "The Python packages could not be installed; pip's reason is above." \
        "If you are online, the pinned versions may not suit this system: see docs/developers/contributing.md."
echo "$wanted" >"$stamp"
drop_kernels_of_another_commit
