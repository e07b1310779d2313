# shellcheck shell=bash
# What the scripts share: installing packages and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

has() {
    command -v "$1" >/dev/null
}

has_apt() {
    has apt-get && has dpkg-query
}

# Prints the packages of the given groups of packages.txt, one to a line.
packages_of() {
    local groups=" $* " group names
    [[ $groups != *" build "* ]] || groups+="solvers "
    while read -r group names; do
        [[ -z $group || $groups != *" $group "* ]] || printf '%s\n' "${names// /$'\n'}"
    done <"$root/scripts/packages.txt"
}

missing_packages() {
    local entry package
    while read -r entry; do
        package=${entry%\?}
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed ]] || continue
        if [[ $entry == "$package" || -n $(apt-cache --quiet=2 madison "$package" 2>/dev/null) ]]; then
            echo "$package"
        fi
    done < <(packages_of "$@")
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# For a system without apt.
print_line_to_install() {
    local manager names
    local -A commands=([dnf]="sudo dnf install" [pacman]="sudo pacman -S --needed" [brew]="brew install")
    for manager in dnf pacman brew; do
        if has "$manager"; then
            names=$(packages_of "$manager")
            printf 'This installs what Solverscope needs:\n\n    %s %s\n\n' "${commands[$manager]}" "${names//$'\n'/ }" >&2
            return
        fi
    done
    names=$(packages_of build)
    printf "Install your system's equivalents of these Debian packages:\n\n    %s\n\n" "${names//$'\n'/ }" >&2
}

# With apt, installs what is missing of the given groups. Elsewhere it says how, until the build is configured.
install_packages() {
    if ! has_apt; then
        [[ -f $build/build.ninja ]] || print_line_to_install
        return
    fi
    local missing
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    if ((EUID != 0)) && ! has sudo; then
        echo "There is no sudo. As root, run: apt-get install --no-install-recommends ${missing[*]}" >&2
        return 1
    fi
    [[ -n ${lists_are_fresh-} ]] || as_root apt-get update -qq >&2
    lists_are_fresh=yes
    mapfile -t missing < <(missing_packages "$@")
    echo "Installing ${missing[*]}" >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >/dev/null
}

# Arguments go to CMake. Ends the script if something is missing.
configure() {
    local tool
    for tool in cmake ninja "${CXX:-c++}"; do
        if ! has "${tool%% *}"; then
            echo "$tool is missing. Install it, with the other packages, and run this again." >&2
            exit 1
        fi
    done
    if ! cmake -S "$root" -B "$build" -G Ninja --log-level=WARNING "$@" >&2; then
        rm -f "$build/build.ninja"
        echo "A library is missing or too old, as CMake says above. Install it, and run this again." >&2
        exit 1
    fi
}

# Configures if that has not been done, and builds the given target. All output goes to standard error.
build_target() {
    if [[ ! -f $build/build.ninja || $(<"$build/CMakeCache.txt") == *SOLVERSCOPE_GUI:BOOL=OFF* ]]; then
        configure -DSOLVERSCOPE_GUI=ON
    fi
    cmake --build "$build" --parallel "$(nproc)" --target "$1" >&2
}

# Installs the group `build`. The first time, the solvers are compiled while Qt and VTK arrive.
install_and_start_building() {
    if has_apt && [[ ! -f $build/build.ninja && -n $(missing_packages build) ]]; then
        install_packages solvers
        configure -DSOLVERSCOPE_GUI=OFF
        ninja -C "$build" -j "$(nproc)" >&2 &
        local compiling=$! status=0
        install_packages build || status=$?
        ((status == 0)) || kill "$compiling"
        wait "$compiling" || true
        return "$status"
    fi
    install_packages build
}
