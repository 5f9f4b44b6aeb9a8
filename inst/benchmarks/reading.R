# Times reading, beside data.table::fread(): Rscript inst/benchmarks/reading.R [files in the market]
source(system.file("benchmarks", "harness.R", package = "limitvol"))
market_size <- as.integer(c(commandArgs(trailingOnly = TRUE), 5000L)[1L])
fread <- function(file) data.table::fread(file, nThread = 1L, integer64 = "double")

share <- simulated_share(50000L)
rule <- price_rule(percent = 10, tick = 0.01)
weekdays <- as.Date("1900-01-01") + 0:7e5
weekdays <- weekdays[format(weekdays, "%u") < "6"]

# Simulated days in the shape of a Chinese vendor's file: twelve columns, with Chinese names.
vendor_table <- function(days, first = 1L, code = "sh600999") {
  rows <- (first + seq_len(days)) %% nrow(share) + 1L
  close <- share$close[rows]
  reference <- share$reference[rows]
  volume <- round(1e7 * stats::rexp(days)) + 100
  table <- data.frame(
    code, "\u6a21\u62df\u80a1\u4efd", weekdays[seq_len(days) + (days < 1e4) * 28000L], reference,
    pmax(close, reference) + 0.01 * stats::rpois(days, 9), pmin(close, reference), close, reference,
    volume, round(volume * close), close * 2e8, close * 5e8
  )
  stats::setNames(table, c(
    "\u80a1\u7968\u4ee3\u7801", "\u80a1\u7968\u540d\u79f0", "\u4ea4\u6613\u65e5\u671f",
    "\u5f00\u76d8\u4ef7", "\u6700\u9ad8\u4ef7", "\u6700\u4f4e\u4ef7", "\u6536\u76d8\u4ef7",
    "\u524d\u6536\u76d8\u4ef7", "\u6210\u4ea4\u91cf", "\u6210\u4ea4\u989d",
    "\u6d41\u901a\u5e02\u503c", "\u603b\u5e02\u503c"
  ))
}

write_table <- function(table, file = tempfile(fileext = ".csv"), encoding = "UTF-8") {
  data.table::fwrite(table, file, scipen = 20L)
  if (encoding != "UTF-8") {
    bytes <- list(readBin(file, "raw", file.size(file)))
    writeBin(iconv(bytes, "UTF-8", encoding, toRaw = TRUE)[[1L]], file)
  }
  file
}

# Linux only: how far a call raises the peak memory of a new process, in MB.
peak_megabytes <- function(call) {
  if (!file.exists("/proc/self/clear_refs")) return(NA)
  script <- tempfile()
  writeLines(con = script, deparse(bquote({
    lapply(c("limitvol", "data.table"), loadNamespace)
    status <- function(name) {
      as.numeric(gsub("\\D", "", grep(name, readLines("/proc/self/status"), value = TRUE))) / 1024
    }
    writeLines("5", "/proc/self/clear_refs")
    before <- status("VmRSS")
    result <- .(call)
    cat(status("VmHWM") - before)
  })))
  as.numeric(system2(file.path(R.home("bin"), "Rscript"), shQuote(script), stdout = TRUE))
}

# The two take turns, so that a busy moment slows both.
side_by_side <- function(timer, ...) {
  calls <- list(...)
  times <- replicate(5L, vapply(calls, timer, 0, batches = 1L))
  ratio <- stats::median(times[1L, ] / times[2L, ])
  data.frame(ms = stats::median(times[1L, ]), fread_ms = stats::median(times[2L, ]), ratio)
}

cat("One file, on one thread\n")
set.seed(1)
cases <- expand.grid(encoding = c("UTF-8", "GBK"), rows = c(3000L, 50000L, 500000L))
show_table(do.call(rbind, Map(cases$rows, as.character(cases$encoding), f = function(rows, page) {
  file <- write_table(vendor_table(rows), encoding = page)
  on.exit(unlink(file))
  # So many days run past the years that read_prices() takes without being told the format.
  ours <- bquote(limitvol::read_prices(.(file), date_format = "%Y-%m-%d"))
  if (rows == max(cases$rows)) {
    theirs <- bquote(data.table::fread(.(file), nThread = 1L, integer64 = "double"))
    cat(sprintf("%s: %.0f MB, beside %.0f\n", page, peak_megabytes(ours), peak_megabytes(theirs)))
  }
  times <- side_by_side(milliseconds, function() eval(ours), function() fread(file))
  cbind(rows, page, times)
})))

dir.create(folder <- tempfile())
files <- file.path(folder, sprintf("sh%06d.csv", 600000L + seq_len(market_size)))
for (i in seq_along(files)) {
  write_table(vendor_table(2500L, 37L * i, sub(".csv", "", basename(files[i]))), files[i])
}
forecasts <- function(series, ...) {
  table <- fit_many(series, ..., rule = rule, task = "forecast")
  stopifnot(table$status != "error")
}

some <- utils::head(files, 500L)
cat("\nForecasts from", length(some), "files of 2,500 days, in elapsed ms a file\n")
times <- 1000 / length(some) * apply(FUN = stats::median, MARGIN = 1L, replicate(3L, c(
  fread = seconds(for (file in some) fread(file)),
  one = seconds(forecasts(some, dist = "std", threads = 1)),
  two = seconds(forecasts(some, dist = "std", threads = 2)),
  market = seconds(read_market(some, threads = 1))
)))
show_table(data.frame(
  work = c("fit_many(), one core, over fread()", "one core over two", "read_market() over fread()"),
  ms = times[c("one", "two", "market")], beside = times[c("fread", "one", "fread")],
  ratio = times[c("one", "one", "market")] / times[c("fread", "two", "fread")]
))

rm(weekdays)
invisible(gc())
whole <- watch_memory(forecasts(folder, limit_vol, threads = 2))
cat(sprintf(
  "\n%d files with limit_vol() on two cores: %.1f s and %.0f MB.\n",
  market_size, whole[1L], whole[2L]
))
