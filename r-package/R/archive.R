# Names the class-data archive with which Java starts faster. See ClassArchive.java.

# The `stem` of the archive's path, and the `archive` if there is one.
# Neither if the JDK is not known, or there is no folder that only this user can write.
archive_paths <- function(jar, java_home) {
  files <- c(jar, file.path(java_home, "release"))
  folder <- if (all(file.exists(files))) tryCatch(suppressWarnings(private_folder()), error = function(bad_name) NULL)
  if (is.null(folder)) {
    return(NULL)
  }
  # A very large heap needs an archive of another kind.
  facts <- c(files, file.size(files), as.numeric(file.mtime(files)), Sys.getenv("LOCALQR_HEAP"))
  bytes <- as.integer(charToRaw(paste(facts, collapse = " ")))
  checksum <- Reduce(function(sum, byte) (257 * sum + byte) %% .Machine$integer.max, bytes, 0)
  stem <- sprintf("localqr-%x", as.integer(checksum))
  found <- list.files(folder, paste0("^", stem, "-"), full.names = TRUE)
  whole <- found[basename(found) == sprintf("%s-%.0f.jsa", stem, file.size(found))]
  list(stem = file.path(folder, stem), archive = if (length(whole) > 0) whole[1])
}

# R can abort on a path beyond the system's limit, which is 1,024 bytes on macOS.
longest_folder <- 900

private_folder <- function() {
  # A check of a package must leave nothing behind.
  usual <- if (nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))) "" else tools::R_user_dir("localqr", "cache")
  folder <- Sys.getenv("LOCALQR_CACHE", usual)
  if (!grepl("^(/|[A-Za-z]:)", folder) || !is_boot_path(folder) || nchar(folder, "bytes") > longest_folder) {
    return(NULL)
  }
  dir.create(folder, showWarnings = FALSE, recursive = TRUE, mode = "0700")
  found <- file.info(c(folder, tempdir()))
  is_private <- .Platform$OS.type != "unix" || (found$uid[1] == found$uid[2] && (found$mode[1] & "022") == 0)
  if (isTRUE(found$isdir[1] && is_private)) folder
}
