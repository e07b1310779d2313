# shellcheck shell=bash
# What the scripts share: installing packages and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

is_debian_12() {
    # shellcheck source=/dev/null
    [[ -r /etc/os-release && $(. /etc/os-release && echo "${ID-} ${VERSION_ID-}") == "debian 12" ]]
}

# Prints the packages of the given groups of packages.txt, one to a line.
packages_of() {
    awk -v groups=" $* " 'NF && index(groups, " " $1 " ") { for (i = 2; i <= NF; ++i) print $i }' \
        "$root/scripts/packages.txt"
}

# Installs what is missing of the given groups. On other systems it lists them and carries on.
install_packages() {
    if ! is_debian_12; then
        if [[ ! -f $build/build.ninja ]]; then
            echo "This is not Debian 12, so nothing is installed for you. Install your system's equivalents of:" >&2
            packages_of "$@" | xargs -n 6 echo "   " >&2
        fi
        return
    fi
    local package missing=() as_root=()
    for package in $(packages_of "$@"); do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. Install these packages as root: ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# Configures if that has not been done, and builds the given target. All output goes to standard error.
build_target() {
    if [[ ! -f $build/build.ninja ]]; then
        cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING >&2
    fi
    cmake --build "$build" --parallel "$(nproc)" --target "$1" >&2
}
