#' Save and load fits and calibrations
#'
#' The file is an Arrow IPC file with a format version, which R, Python and Java all read. It is written whole or
#' not at all. A fit's file holds its data, unless it is [compact][lqr_compact()]. It does not hold the formula: a
#' loaded fit predicts at values of the predictor.
#'
#' @param object A fit or a calibration.
#' @param path The path of the file. `lqr_load` also takes its bytes as a raw vector, such as a model from Spark.
#' @return `lqr_load` returns the fit or calibration, and `lqr_save` the path, invisibly.
#' @examples
#' path <- tempfile(fileext = ".arrow")
#' lqr_save(lqr_fit(dist ~ speed, cars), path)
#' predict(lqr_load(path), 15)
#' @export
lqr_save <- function(object, path) {
  require_class(object, c("lqr_fit", "lqr_calibration"), "object")
  call_java("save", c(contents_of(object), path = absolute_path(path)))
  invisible(path)
}

#' @rdname lqr_save
#' @export
lqr_load <- function(path) {
  request <- if (is.raw(path)) {
    file <- absolute_path(tempfile())
    on.exit(unlink(file))
    writeBin(path, file)
    list(path = file, shown_as = "these bytes")
  } else {
    list(path = absolute_path(path))
  }
  contents <- call_java("load", c(request, wants_digest = "yes"))
  if (is.null(contents[["fit.method"]])) {
    return(new_calibration(under_prefix("calibration.", contents)))
  }
  as_fit(contents)
}

# Java keeps the working directory that it started in.
absolute_path <- function(path) {
  if (!is.character(path) || length(path) != 1 || is.na(path) || !nzchar(path)) {
    stop_lqr("path must be one file name, but is ", deparse1(path))
  }
  file.path(normalizePath(dirname(path), mustWork = FALSE), basename(path))
}
