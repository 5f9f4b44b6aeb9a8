# Runs the tests: Rscript tools/test.R [pattern]
script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE)[1L])
root <- dirname(dirname(normalizePath(gsub("~+~", " ", script, fixed = TRUE))))
source(file.path(root, "tools", "setup.R"))
set_up(root, setdiff(declared_packages(root, "Suggests"), c("knitr", "rmarkdown")))

# Only CRAN is spared the slow tests.
Sys.setenv(NOT_CRAN = "true")
pattern <- commandArgs(trailingOnly = TRUE)
results <- as.data.frame(testthat::test_dir(
  file.path(root, "tests", "testthat"),
  filter = if (length(pattern)) pattern[1L], package = "limitvol", load_package = "installed",
  reporter = "summary", stop_on_failure = FALSE
))
failed <- results$failed > 0L | results$error | results$warning > 0L
skipped <- results$skipped & !failed
cat(
  sprintf("%d passed, %d failed, %d skipped\n", sum(!failed & !skipped), sum(failed), sum(skipped))
)
quit(status = as.integer(any(failed)))
