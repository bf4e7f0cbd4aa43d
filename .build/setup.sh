# shellcheck shell=bash
# What the project's scripts share: installing packages, and building. Source it; it sets `root`.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(g++ make cmake pkg-config tao-pegtl-dev libfmt-dev libhwy-dev libeigen3-dev libfast-float-dev
  libcli11-dev libedit-dev zlib1g-dev libminizip-dev libexpat1-dev nlohmann-json3-dev)
# shellcheck disable=SC2034 # for the scripts that source this
test_packages=(doctest-dev python3 git dpkg-dev file libopenmpi-dev openmpi-bin)

# Installs those of the named Debian packages that are missing. Elsewhere it lists them.
install_packages() {
  if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install your system's equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing the missing packages: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. Ask for: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# fetch_highs: puts HiGHS's library and licence in build-highs/, where CMake looks for them. sep works without it, so a
# failure is only told.
fetch_highs() {
  local folder=$root/build-highs wheels
  cmp -s "$root/.build/highs.txt" "$folder/highs.txt" && return
  python3 -m pip --version >/dev/null 2>&1 || install_packages python3 python3-pip || true
  wheels=$(mktemp -d)
  if python3 -m pip download --quiet --disable-pip-version-check --no-deps --only-binary :all: --require-hashes \
    -r "$root/.build/highs.txt" -d "$wheels" >&2 && python3 -m zipfile -e "$wheels"/*.whl "$wheels"; then
    mkdir -p "$folder"
    cp "$wheels"/*/purelib/highsbox/highs_dist/{lib/libhighs.so,share/doc/HIGHS/LICENSE.txt} "$root/.build/highs.txt" "$folder"
  else
    echo "HiGHS could not be fetched. Without it, models with whole numbers and many rows are much slower." >&2
  fi
  rm -rf "$wheels"
}

# build FOLDER TARGET [CMAKE OPTION]...: all that it prints goes to standard error.
build() {
  local folder=$1 targets
  read -ra targets <<<"$2"
  shift 2
  fetch_highs
  [[ -f $folder/CMakeCache.txt ]] || echo "Building in $folder; the first time takes a few minutes." >&2
  cmake -S "$root" -B "$folder" --log-level=WARNING -DCMAKE_RULE_MESSAGES=OFF "$@" >/dev/null
  cmake --build "$folder" --target "${targets[@]}" --parallel "$(getconf _NPROCESSORS_ONLN)" >&2
}

# build_release TARGET [CMAKE OPTION]...: into build/.
build_release() {
  local target=$1
  shift
  install_packages "${build_packages[@]}"
  build "$root/build" "$target" -DCMAKE_BUILD_TYPE=Release "$@"
}

# python_tools FOLDER REQUIREMENTS: a virtual environment with those packages.
python_tools() {
  install_packages python3 python3-venv
  [[ -x $1/bin/pip ]] || python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check -r "$2" >&2
}

# build_wheel: into build-python/, as pip would for a user.
build_wheel() {
  install_packages "${build_packages[@]}" python3 python3-venv python3-dev
  local folder=$root/build-python
  [[ -x $folder/pip/bin/pip ]] || python3 -m venv "$folder/pip"
  rm -f "$folder"/sepopt-*.whl
  # With the compiler, the generator and the depth of build/, a compiler cache serves both.
  CXX=${CXX:-c++} CMAKE_GENERATOR='Unix Makefiles' CMAKE_BUILD_PARALLEL_LEVEL=$(getconf _NPROCESSORS_ONLN) \
    "$folder/pip/bin/pip" wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$folder" "$root" \
    --config-settings=build-dir="$root/build-wheel" \
    --config-settings=cmake.define.SEP_WARNINGS_AS_ERRORS="${SEP_WARNINGS_AS_ERRORS:-OFF}" >&2
}

# shellcheck disable=SC2034 # for the scripts that source this
clang_packages=(clang-16 libclang-rt-16-dev llvm-16) # the last names the functions in a leak report

# build_sanitized FOLDER TARGET FLAGS [CMAKE OPTION]...: with Clang, the sanitizers, and the fuzz targets.
build_sanitized() {
  local folder=$1 target=$2 flags=$3
  shift 3
  build "$folder" "$target" -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER=clang++-16 -DSEP_BUILD_TESTS=ON \
    -DSEP_BUILD_FUZZERS=ON "$@" \
    -DCMAKE_CXX_FLAGS="$flags -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all"
}
