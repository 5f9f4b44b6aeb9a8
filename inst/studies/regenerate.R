# Runs every study, and so rewrites all that the vignettes read from inst/studies/results.
# From the package's root, with the package installed: Rscript inst/studies/regenerate.R [pattern]
scripts <- list.files("inst/studies", "[.]R$", full.names = TRUE)
scripts <- grep("(-design|regenerate)[.]R$", scripts, value = TRUE, invert = TRUE)
if (length(scripts) == 0L) stop("Run this from the package's root.", call. = FALSE)
for (script in grep(c(commandArgs(trailingOnly = TRUE), "")[1L], scripts, value = TRUE)) {
  message(script)
  if (system2(file.path(R.home("bin"), "Rscript"), script) != 0L) stop(script, " failed.")
}
