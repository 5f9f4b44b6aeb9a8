#!/usr/bin/env bash
# Runs the tests under AddressSanitizer and UBSan, with GCC on Linux: bash tools/sanitize.sh [pattern]
# It builds a copy, so the checkout and its library are left alone.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/limitvol" "$scratch/library"
cp -r "$root"/{DESCRIPTION,NAMESPACE,R,inst,src} "$scratch/limitvol"
find "$scratch/limitvol/src" \( -name '*.o' -o -name '*.so' \) -delete

# The thread library is built without run-time types, so the check of virtual calls cannot link.
cat >"$scratch/Makevars" <<'FLAGS'
CXX17 = g++ -fsanitize=address,undefined,float-cast-overflow -fno-sanitize=vptr
CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS
FLAGS
export R_LIBS="$scratch/library:$root/.lib${R_LIBS:+:$R_LIBS}"
R_MAKEVARS_USER="$scratch/Makevars" MAKEFLAGS="${MAKEFLAGS:--j2}" \
  R CMD INSTALL --no-test-load --no-byte-compile -l "$scratch/library" "$scratch/limitvol" \
  >"$scratch/build.log" 2>&1 || { cat "$scratch/build.log"; exit 1; }

# R itself is not instrumented, so the run-time libraries must come first, and its leaks be ignored.
LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
  ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 NOT_CRAN=true \
  Rscript -e 'given <- commandArgs(trailingOnly = TRUE)
    testthat::test_dir(
      given[1], given[2], "summary", package = "limitvol", load_package = "installed"
    )' "$root/tests/testthat" "${1:-.}"
echo "The sanitizers found nothing."
