# compare_fits() for ordinal fits, in sample or on new trades.

#' @export
comparer.ordinal_sv <- function(object) compare_ordinal_fits

compare_ordinal_fits <- function(fits, newdata = NULL) {
  same_response <- function(responses, problem) {
    other <- Position(function(y) !identical(y, responses[[1L]]), responses)
    if (!is.na(other)) abort("not_comparable", "`", names(fits)[other], "` ", problem)
  }
  if (is.null(newdata)) {
    same_response(
      lapply(fits, function(fit) list(fit$levels, fit$model$y)),
      "was fitted to other trades or categories than the first fit. Fit all to the same rows."
    )
    return(rank_by_bic(fits))
  }
  found <- lapply(fits, score_trades, newdata, chances = TRUE)
  same_response(
    Map(function(fit, new) list(fit$levels, new$rows, new$y), fits, found),
    "has other new trades or categories than the first fit. Give only trades after every fit's."
  )
  rbind(
    rank_losses("log", lapply(found, function(new) -new$log_score)),
    rank_losses("ranked probability", lapply(found, function(new) {
      categories <- seq_len(ncol(new$chances))
      below <- new$chances %*% outer(categories, categories, "<=")
      rowSums((below - outer(new$y, categories, "<="))^2)
    }))
  )
}
