# The parts of a report's page. All text comes in through these, which escape it.

html_tag <- function(.tag, ...) htmltools::tag(.tag, list(...), .noWS = "inside")

html_page <- function(title, about, sections) {
  asset <- function(name) {
    lines <- readLines(system.file("report", name, package = "limitvol", mustWork = TRUE))
    htmltools::HTML(paste(lines, collapse = "\n"))
  }
  title <- shown_text(title)
  policy <- paste(
    "default-src 'none'; img-src data:;", "style-src 'unsafe-inline'; script-src 'unsafe-inline'"
  )
  head <- html_tag(
    "head", html_tag("meta", charset = "utf-8"),
    html_tag("meta", name = "viewport", content = "width=device-width, initial-scale=1"),
    html_tag("meta", `http-equiv` = "Content-Security-Policy", content = policy),
    html_tag("title", title), html_tag("style", asset("report.css")),
    html_tag("script", asset("report.js"))
  )
  made <- paste0(
    "Written on ", format(Sys.Date()), " by limitvol ", utils::packageVersion("limitvol"),
    ". These are a model's forecasts, and losses can be larger."
  )
  body <- html_tag(
    "body", html_tag("header", html_tag("h1", title), html_text(about, "aside")),
    html_tag("main", sections), html_tag("footer", html_text(made, "aside"))
  )
  page <- html_tag("html", lang = "en", head, body)
  paste0("<!DOCTYPE html>\n", htmltools::doRenderTags(page), "\n")
}

html_section <- function(heading, ...) html_tag("section", html_tag("h2", heading), ...)

# A paragraph for each string.
html_text <- function(text, class = NULL) {
  lapply(shown_text(text), function(one) html_tag("p", class = class, one))
}

html_list <- function(items) html_tag("ul", lapply(shown_text(items), html_tag, .tag = "li"))

# `figures` are strings, named by what they measure.
html_cards <- function(figures) {
  html_tag("dl", class = "cards", unname(Map(names(figures), figures, f = function(name, figure) {
    html_tag("div", html_tag("dt", name), html_tag("dd", figure))
  })))
}

# A column of a table that is sorted by `values` and shows `text`.
number_column <- function(values, text = number_text(values)) list(values = values, text = text)

chance_column <- function(chances) number_column(chances, chance_text(chances))

count_column <- function(counts) number_column(counts, format_count(counts))

# `columns` are named by their headings: number_column()s, or text. A tag for each cell would take
# seconds for a market, so the rows are pasted.
html_table <- function(columns, sortable = FALSE) {
  columns <- columns[lengths(columns) > 0L]
  cells <- lapply(columns, function(column) {
    text <- if (is.list(column)) column$text else shown_text(column)
    text <- htmltools::htmlEscape(replace(text, is.na(text), ""))
    if (!is.list(column)) return(paste0("<td>", text, "</td>"))
    filled <- sprintf("<td data-value=\"%.7g\">%s</td>", column$values, text)
    ifelse(is.finite(column$values), filled, "<td></td>")
  })
  rows <- paste0("<tr>", do.call(paste0, unname(cells)), "</tr>", collapse = "\n")
  headings <- Map(names(columns), columns, f = function(heading, column) {
    html_tag("th", scope = "col", class = if (is.list(column)) "number", heading)
  })
  html_tag("div", class = "scroll", html_tag(
    "table",
    class = if (sortable) "sortable", html_tag("thead", html_tag("tr", unname(headings))),
    html_tag("tbody", htmltools::HTML(rows))
  ))
}

# Panels hold no user's name, which the device's fonts might lack.
html_figures <- function(panels) {
  html_tag("div", class = "figures", lapply(panels[lengths(panels) > 0L], function(panel) {
    drawn <- overhear(panel_picture(panel))
    if (!is.null(drawn$error)) return(html_text(paste("A plot could not be drawn:", drawn$error)))
    html_tag("img", src = drawn$value, alt = panel$main)
  }))
}

panel_picture <- function(panel) {
  file <- tempfile(fileext = ".png")
  on.exit(unlink(file))
  before <- grDevices::dev.cur()
  grDevices::png(file, 5, 3.3, "in", pointsize = 10.5, res = 180)
  tryCatch(draw_panel(panel), finally = {
    grDevices::dev.off()
    if (before > 1L) grDevices::dev.set(before)
  })
  base64enc::dataURI(file = file, mime = "image/png")
}
