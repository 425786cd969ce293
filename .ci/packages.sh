# Sourced by ./run, ./check and .ci/run: the Debian packages that each needs, and how to get them.

build_packages=(
    g++ cmake ninja-build ccache
    qt6-base-dev qt6-qpa-plugins libgl1-mesa-dri fonts-dejavu-core
    libeigen3-dev libspectra-dev libopenmesh-dev libassimp-dev zlib1g-dev
    libtinygltf-dev libdraco-dev libmeshoptimizer-dev libstb-dev libpng-dev libwebp-dev
    libtbb-dev libembree-dev libnanoflann-dev nlohmann-json3-dev libcli11-dev
)
# Debian 13 has this within qt6-base-dev.
if grep -qs bookworm /etc/os-release; then build_packages+=(libqt6opengl6-dev); fi
test_packages=(xvfb xauth blender godot3-server python3 python3-numpy)
sanitize_packages=(clang-16 libclang-rt-16-dev llvm-16)
lint_packages=(git clang-format clang-tidy-16 flake8 mypy file dpkg-dev xdotool)

install_missing() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "Packages are installed automatically on Debian only. Here, install the equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    if ((EUID != 0)); then
        command -v sudo >/dev/null || {
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        }
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# A compiler needs up to 1.5 GB, so as many jobs as cores, not Ninja's two more.
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
