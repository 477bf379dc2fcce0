# Fits names into the room that a picture has for them. Lengths are in inches.

# Text is not shrunk below this many points.
smallest_font <- 6
most_name_lines <- 3
# Upright names take at most this share of the height of their figure.
upright_share <- 0.35
# A shortened name keeps at least this many letters, and as many of a word that all names share.
least_letters <- 6

# No font draws a control character, and SVG forbids it, so it is shown by its code.
printable <- function(text) {
  for (code in c(1:9, 11:31, 127:159)) {
    text <- gsub(intToUtf8(code), sprintf("\\x%02x", code), enc2utf8(text), fixed = TRUE)
  }
  text
}

line_inches <- function() graphics::par("cin")[2] * graphics::par("cex")

# Distinct names on one line each. If too wide, they lose what all share, then their middle.
shortened <- function(names, room, cex = 1) {
  fits <- function(names) all(graphics::strwidth(names, "inches", cex) <= room)
  cut <- function(names) vapply(names, cut_middle, "", room, cex, USE.NAMES = FALSE)
  names <- gsub("\n", " ", printable(names), fixed = TRUE)
  if (fits(names)) {
    return(names)
  }
  spelled <- strsplit(names, "")
  start <- shared_start(spelled)
  end <- shared_start(lapply(spelled, rev))
  end <- if (start + end < min(nchar(names))) end else 0
  names <- substr(names, start + 1, nchar(names) - end)
  marked <- paste0(if (start > 0) "...", names, if (end > 0) "...")
  short <- if (fits(marked)) marked else cut(names)
  ifelse(short %in% short[duplicated(short)], cut(paste0(names, " #", seq_along(names))), short)
}

# How many letters all names can lose, short of the word in which they first differ. Each is a vector of letters.
shared_start <- function(spelled) {
  differs <- function(place) length(unique(vapply(spelled, `[`, "", place))) > 1
  first <- Position(differs, seq_len(min(lengths(spelled))), nomatch = 1)
  shared <- paste(spelled[[1]][seq_len(first - 1)], collapse = "")
  nchar(sub(sprintf("[[:alnum:]]{1,%d}$", least_letters), "", shared))
}

cut_middle <- function(name, room, cex) {
  cut <- name
  kept <- nchar(name)
  while (kept > least_letters && (width <- graphics::strwidth(cut, "inches", cex)) > room) {
    kept <- max(least_letters, min(kept - 1, floor(kept * room / width)))
    cut <- paste0(substr(name, 1, kept %/% 2), "...", substring(name, nchar(name) - (kept - kept %/% 2) + 1))
  }
  cut
}

# Broken between words, into at most this many lines of about equal length.
wrapped_name <- function(name, lines) {
  for (most in seq(nchar(name, "width") %/% lines, nchar(name, "width") + 1)) {
    parts <- strwrap(name, most + 1)
    if (length(parts) <= lines) break
  }
  paste(parts, collapse = "\n")
}

# How names go under the next panel, each in a slot of this width: across if they fit in a few lines, and else
# upright. `depth` is the number of margin lines that they take.
category_lettering <- function(names, slot, cex) {
  for (lines in seq_len(most_name_lines)) {
    across <- vapply(printable(names), wrapped_name, "", lines, USE.NAMES = FALSE)
    if (max(graphics::strwidth(across, "inches", cex)) < slot - 0.4 * cex * line_inches()) {
      return(list(labels = across, cex = cex, is_upright = FALSE, depth = lines * cex))
    }
  }
  least <- smallest_font / (graphics::par("ps") * graphics::par("cex"))
  cex <- min(cex, max(least, slot / line_inches()))
  labels <- shortened(names, upright_share * graphics::par("fin")[2], cex)
  depth <- max(graphics::strwidth(labels, "inches", cex)) / line_inches() + 0.2
  list(labels = labels, cex = cex, is_upright = TRUE, depth = depth)
}

# At 1, 2 and so on. If even small upright names would touch, the axis leaves some out.
draw_category_names <- function(lettering) {
  places <- seq_along(lettering$labels)
  graphics::axis(1, places, labels = FALSE)
  # Names that stand across hang from their first line.
  placing <- if (lettering$is_upright) list(las = 2, line = 0.5) else list(las = 1, line = -0.3, padj = 1)
  names <- list(1, places, lettering$labels, tick = FALSE, cex.axis = lettering$cex, gap.axis = 0.1, mgp = c(3, 0, 0))
  do.call(graphics::axis, c(names, placing))
}
