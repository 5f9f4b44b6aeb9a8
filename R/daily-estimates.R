# What the models that are fitted by their likelihood share.

spread_of <- function(returns, centre) {
  spread <- sqrt(drop(crossprod(returns - centre)) / (length(returns) - 1L))
  if (!(spread > 1e-10 * abs(centre))) {
    abort("constant", "The returns are constant, so they have no volatility to estimate.")
  }
  spread
}

# The inverse, with parameters on a bound held there, and NA for those and any that lie along a
# flat direction. With `meat`, the sandwich of it.
invert_information <- function(fit, information, meat = NULL) {
  size <- length(fit$free)
  inverse <- matrix(0, size, size)
  known <- !fit$free %in% fit$on_bound & is.finite(diag(information)) & diag(information) > 0
  if (anyNA(information[known, known])) known[] <- FALSE
  if (any(known)) {
    scale <- tcrossprod(1 / sqrt(diag(information)[known]))
    parts <- eigen(information[known, known, drop = FALSE] * scale, symmetric = TRUE)
    # On a log scale, omega and beta are nearly collinear in tiny units, and that is no defect.
    logs <- identical(recursion_of(fit$spec)$scale, "log variance")
    least <- singular_eigenvalue * if (logs) 0.01 else 1
    flat <- parts$values < least * parts$values[1L]
    steep <- parts$vectors[, !flat, drop = FALSE]
    inverse[known, known] <- steep %*% (t(steep) / parts$values[!flat]) * scale
    known[known] <- rowSums(parts$vectors[, flat, drop = FALSE]^2) < 1e-3
  }
  if (!is.null(meat)) inverse <- inverse %*% meat %*% inverse
  covariance <- fit$jacobian %*% tcrossprod(inverse, fit$jacobian)
  covariance[!known, ] <- NA
  covariance[, !known] <- NA
  dimnames(covariance) <- list(fit$free, fit$free)
  covariance
}

# Below this share of the largest, an eigenvalue of the scaled information is noise.
singular_eigenvalue <- 1e-7

# The fit as it was estimated, without the days that advance() added.
as_estimated <- function(fit) {
  rows <- seq_len(estimation_days(fit))
  if (length(rows) == nrow(fit$data)) return(fit)
  fit$data <- fit$data[rows, ]
  with_regressor_rows(fit, rows)
}

held_parameters <- function(fit) fit$coefficients[!names(fit$coefficients) %in% fit$free]

# `end(z)` gives every parameter z standard errors away.
intervals <- function(object, parm, level, end) {
  tails <- (1 + c(-1, 1) * check_number(level, above = 0, below = 1)) / 2
  ends <- do.call(cbind, lapply(stats::qnorm(tails), end))
  dimnames(ends) <- list(names(stats::coef(object)), paste(signif(100 * tails, 4L), "%"))
  if (!all(parm %in% if (is.numeric(parm)) seq_len(nrow(ends)) else rownames(ends))) {
    abort_argument("parm", paste("among", enumerate(rownames(ends), 25L)), parm)
  }
  ends[parm, , drop = FALSE]
}

with_updated_call <- function(fit, old, changes) {
  fit$call <- old$call
  fit$call[names(changes)] <- as.list(changes)
  fit
}
