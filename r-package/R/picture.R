# What a plot shows comes from the core, as a picture: its levels and limits, and panels with tables to draw.

# `level` is sent only if the user gave it, since the core refuses one where there is no band.
picture_of <- function(object, which = "curve", level = NULL, has_bands = TRUE, is_log_y = FALSE) {
  request <- c(
    option_entries(threads = object$control$threads, level = level),
    which = which, no_bands = if (!has_bands) "yes", log_y = if (is_log_y) "yes"
  )
  entries <- nested(call_about(object, "plot", request))
  is_panel <- startsWith(names(entries), "panel")
  picture <- c(entries[!is_panel], list(panels = unname(entries[is_panel])))
  # The core counts levels from 0.
  picture[c("middle", "listed")] <- list(picture$middle + 1, picture$listed + 1)
  picture$response <- printable(picture$response)
  picture
}

# An entry named "a.b" becomes the part b of a list a.
nested <- function(entries) {
  heads <- stats::setNames(nm = unique(sub("\\..*", "", names(entries))))
  lapply(heads, function(head) entries[[head]] %||% nested(under_prefix(paste0(head, "."), entries)))
}

# Positions on an axis, as dates or times if they are.
along <- function(axis, x) {
  switch(if (axis$is_periodic) "number" else axis$kind,
    date = .Date(x),
    time = .POSIXct(x, axis$zone),
    x
  )
}

# An axis counts in the units of x, so that xlim and what the user adds to the plot do too.
axis_title <- function(axis) {
  unit <- if (axis$kind == "date") "days" else "seconds"
  note <- if (axis$kind == "number") {
    ""
  } else if (axis$is_periodic) {
    paste(unit, "into the period")
  } else {
    if (axis$kind == "duration") unit else ""
  }
  with_unit(printable(axis$name), note)
}

with_unit <- function(title, unit, gap = " ") if (nzchar(unit)) paste0(title, gap, "(", unit, ")") else title

note_of <- function(picture) if (nzchar(picture$note)) paste0("Showing ", picture$note, ".")
