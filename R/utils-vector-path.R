vector_paths <- c("portable", "avx2", "avx512")

vector_path <- function() vector_paths[core_vector_path(-1L) + 1L]

# A path that the processor lacks gives the widest that it has.
use_vector_path <- function(path) {
  core_vector_path(
    match(check_choice(path, vector_paths, "LIMITVOL_VECTOR_PATH"), vector_paths) - 1L
  )
}

.onLoad <- function(libname, pkgname) { # nolint: object_name_linter.
  path <- Sys.getenv("LIMITVOL_VECTOR_PATH")
  if (nzchar(path)) use_vector_path(path)
}
