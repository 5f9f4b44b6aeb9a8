# Runs every benchmark, each in a process of its own: Rscript inst/benchmarks/all.R
folder <- system.file("benchmarks", package = "limitvol")
for (script in setdiff(list.files(folder, "[.]R$"), c("all.R", "harness.R"))) {
  cat("\n#", script, "\n")
  if (system2(file.path(R.home("bin"), "Rscript"), shQuote(file.path(folder, script))) != 0L) {
    stop(script, " failed.")
  }
}
