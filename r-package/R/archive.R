# Names the class-data archive with which Java starts faster. See ClassArchive.java.

# None at all if there is no folder that only this user can write.
archive_flags <- function(jar, java_home) {
  folder <- private_folder()
  if (is.null(folder)) {
    return(NULL)
  }
  files <- c(jar, file.path(java_home, "release"))
  # A very large heap needs an archive of another kind.
  facts <- c(files, file.size(files), as.numeric(file.mtime(files)), Sys.getenv("LOCALQR_HEAP"))
  bytes <- as.integer(charToRaw(paste(facts, collapse = " ")))
  checksum <- Reduce(function(sum, byte) (257 * sum + byte) %% .Machine$integer.max, bytes, 0)
  stem <- sprintf("localqr-%x", as.integer(checksum))
  found <- list.files(folder, paste0("^", stem, "-"), full.names = TRUE)
  whole <- found[basename(found) == sprintf("%s-%.0f.jsa", stem, file.size(found))]
  checks <- c("-Dlocalqr.archive.given=true", "-XX:+VerifySharedSpaces", "-Xlog:cds*=off")
  c(
    paste0(c("-Dlocalqr.archive=", "-Dlocalqr.jar="), c(file.path(folder, stem), jar)),
    if (length(whole) > 0) c(paste0("-XX:SharedArchiveFile=", whole[1]), checks)
  )
}

private_folder <- function() {
  # A check of a package must leave nothing behind.
  usual <- if (nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))) "" else tools::R_user_dir("localqr", "cache")
  folder <- Sys.getenv("LOCALQR_CACHE", usual)
  if (!grepl("^(/|[A-Za-z]:)", folder) || !is_one_path(folder)) {
    return(NULL)
  }
  dir.create(folder, showWarnings = FALSE, recursive = TRUE, mode = "0700")
  found <- file.info(c(folder, tempdir()))
  is_private <- .Platform$OS.type != "unix" || (found$uid[1] == found$uid[2] && (found$mode[1] & "022") == 0)
  if (isTRUE(found$isdir[1] && is_private)) folder
}

# Java would read a name with the separator of paths as two.
is_one_path <- function(path) !grepl(.Platform$path.sep, path, fixed = TRUE)
