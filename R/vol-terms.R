#' The terms that all shares share
#'
#' Some things happen too seldom to one share for its own history to tell their effect: a surge of
#' volume, a long run of limit days, a listing, a suspension, a crash. [limit_market()] learns
#' those effects from all its shares together, and [limit_vol()] has built-in values for the ones
#' that need no market. Each *term* is a weight times a *feature*: a number that is known on the
#' morning of the day. This page defines them; you need none of it to use either function.
#'
#' @section Parts:
#' A share's own estimates give its day's scale `s`, drift `d` and skew `k`, as in [limit_vol()].
#' The terms of each *part* are added up, and then
#' * `scale` is added to `log(s)`, and `skew` to `k`;
#' * `drift - 1.6 * skew` is added to `d`;
#' * each step of a move below `-2 * s` is stretched by the exponential of `tail`. Here `s` is the
#'   share's own, times `exp(w)` after a break;
#' * the exponential of `down` or `up` multiplies the odds of going straight to that limit. Where
#'   the share's own law has no such odds, it takes their place.
#'
#' The share's own estimates and states come from its own law, whatever the terms make of it.
#'
#' @section Features of the share:
#' | feature | value |
#' | --- | --- |
#' | `one` | 1 |
#' | `after_down`, `after_up` | 1 after a close at that limit |
#' | `first_down`, `first_up` | 1 otherwise |
#' | `run_down`, `run_up` | the log of the days in a row at that limit, up to 8 days |
#' | `locked_down`, `locked_up` | 1 after a day that traded only at that limit |
#' | `surge` | the last log volume over its 20 days' running mean, 0 to 3; without volume, 0.2 |
#' | `surge_down`, `surge_up` | that distance, -3 to 3, after a close at that limit |
#' | `move`, `range`, `close` | the last day's `abs(sign) - 0.7`, `range` and `close` |
#' | `heat` | `log(s)` less its running mean of 250 days, within 1.5 of zero |
#' | `skew` | `k`, within 1 of zero |
#' | `youth` | `exp((1 - n) / 5)` for a listing that has traded on `n` days |
#' | `unopened` | 1 while a listing has closed limit-up on every day |
#' | `resumed` | 1 on the first day after a break |
#' | `break` | on that day, `w = log(1 + m / 4) / 2` for `m` trading days missed, up to 250 |
#' | `held` | `w` on the next days, for as long as a limit holds the price |
#' | `pending` | `bound(p / (s * exp(w)))`, for the market's move `p` that has yet to arrive |
#'
#' A share alone has no `pending`. It counts a break only if over 11 calendar days passed, and is
#' known to be a listing only from its rule: see `listed` in [market_rule()].
#'
#' @section Features of the market:
#' These are means over the shares that traded on the day before. They leave out shares that were
#' catching up or in their first 20 days, and count two more that did nothing, which calms a very
#' small market.
#'
#' | feature | value |
#' | --- | --- |
#' | `market_move`, `market_range`, `market_close` | the mean `sign`, `range` and `close` |
#' | `market_trend` | a running mean of `market_move`, which keeps 0.8 of itself each day |
#' | `market_surge`, `market_heat` | the mean distance of the volume, and the mean `heat` |
#' | `market_down`, `market_up` | the root of the part that closed at that limit |
#' | `market_error_down`, `market_error_up` | `log((seen + 0.01) / (due + 0.01))` |
#' | `market_gap` | the log of the calendar days since the day before, unless the share missed it |
#'
#' Here `seen` adds up the parts at that limit, and `due` the parts that the shares' own laws
#' expected there; both keep 0.8 of themselves each day. So the market corrects its limit odds from
#' its recent errors.
#'
#' @section Learning:
#' The built-in values come from Chinese and Taiwanese days before 2012. A market's weights are the
#' posterior's mode, under independent normal priors about those values. The priors of the market's
#' features are the firmer the more shares it has, since all shares of a day see the same market. A
#' day's weight halves every 750 trading days. In a large market about 100,000 ordinary days are
#' sampled, and a third as many each of limit days, of days after them, and of days after a break or
#' a listing; each then stands for those left out. A listing's first 20 days count under
#' the usual share's estimates, with which it is forecast. Standard errors allow for the shares of a
#' day moving together, but take the shares' own estimates as given.
#' @name shared_terms
NULL

# Each term's `part` and `feature`; its weight in a `market` and for a share `alone`; and its prior,
# whose precision is `1 / sd^2` and `firmness` for each share.
built_in_terms <- function() once("terms", shipped_table("shared_terms.csv", comment = "#"))

terms_with <- function(weight, table = built_in_terms()) {
  list2DF(list(part = table$part, feature = table$feature, weight = weight))
}

lone_terms <- function() {
  table <- built_in_terms()
  table <- table[table$alone != 0, ]
  terms_with(table$alone, table)
}

core_terms <- function(terms) {
  if (is.null(terms)) return(NULL)
  known <- vol_parameters()
  list(
    part = match(terms$part, known$parts) - 1L, feature = match(terms$feature, known$features) - 1L,
    weight = terms$weight
  )
}
