# Covariances of the estimates. Information matrices are in the search's coordinates, where a
# parameter on a bound is one row and column; `fit$jacobian` leads back to the parameters.

daily_scores <- function(fit) {
  fit <- as_estimated(fit)
  found <- core_garch_scores(
    core_model(fit$spec), observations(fit$data, fit$spec), fit$coefficients
  )
  colnames(found$scores) <- names(fit$coefficients)
  found$scores[, fit$free, drop = FALSE]
}

#' @rdname limit_garch_methods
#' @export
vcov.limit_garch <- function(object, type = c("hessian", "opg", "robust", "bootstrap"), ...,
                             draws = 199, threads = getOption("limitvol.threads", 2L)) {
  # `complete` is passed by other packages to any vcov() method.
  if (!identical(...names(), "complete")) check_dots(...)
  type <- check_choice(type, c("hessian", "opg", "robust", "bootstrap"))
  if (type == "hessian") return(object$covariance)
  if (type == "bootstrap") {
    draws <- check_count(draws, min = 10L, max = max_bootstrap_draws)
    return(bootstrap_covariance(object, draws, threads))
  }
  outer_product <- crossprod(daily_scores(object) %*% object$jacobian)
  if (type == "opg") return(invert_information(object, outer_product))
  invert_information(object, object$curvature, outer_product)
}

#' @rdname limit_garch_methods
#' @exportS3Method sandwich::estfun limit_garch
estfun.limit_garch <- function(x, ...) { # nolint: object_name_linter.
  scores <- daily_scores(x)
  known <- !is.na(diag(x$covariance))
  if (!all(known)) {
    # A bound may hold a sum of parameters, so that one of them moves with the other.
    along <- x$jacobian[, known, drop = FALSE] %*% solve(x$jacobian[known, known, drop = FALSE])
    scores <- structure(scores %*% along, dimnames = list(NULL, x$free[known]))
  }
  rownames(scores) <- day_names(x)[seq_len(nrow(scores))]
  scores
}

#' @rdname limit_garch_methods
#' @exportS3Method sandwich::bread limit_garch
bread.limit_garch <- function(x, ...) { # nolint: object_name_linter.
  known <- !is.na(diag(x$covariance))
  x$covariance[known, known, drop = FALSE] * estimation_days(x)
}
