# What each stored table holds: its `file`, its `peers`, and its `cells`, by case and setting.
# `measure(estimate, cell)` gives one cell with its error, from the same code and seeds that score localqr.

# On some laws qgam does not converge. Such a cell is left out, and the best peer there is one of the others.
qgam_seconds <- 20

curve_peers <- list(
  lprq_yu_jones = lprq_plain, rqss_sic = rqss_plain, cobs = cobs_spline, qgam_adaptive = qgam_adaptive
)

suite_table <- function(file, peers, suite) {
  list(
    file = file, peers = peers, cells = arena_cells(suite)[c("curve", "noise")],
    measure = function(estimate, cell) arena_errors(suite, estimate, cells = cell)
  )
}

laws_table <- function(file, laws) {
  peers <- c(curve_peers, forest = quantile_forest)
  peers$qgam_adaptive <- with_time_limit(qgam_adaptive, qgam_seconds)
  list(
    file = file, peers = peers, may_fail = "qgam_adaptive", cells = law_cells(laws)[c("curve", "noise")],
    measure = function(estimate, cell) law_errors(laws, estimate, cells = cell)
  )
}

additive_table <- function() {
  tables <- c(simulated_tables(), real_tables())
  list(
    file = "table_peers.csv", peers = list(spline = spline_estimate, qgam = qgam_estimate),
    cells = expand.grid(curve = names(tables), noise = table_levels, stringsAsFactors = FALSE),
    measure = function(estimate, cell) table_errors(tables[cell$curve], estimate, cell$noise)
  )
}

stored_tables <- list(
  arena = suite_table("arena_peers.csv", curve_peers, suite),
  fresh = suite_table("fresh_peers.csv", peer_methods, fresh_suite),
  laws = laws_table("law_peers.csv", laws),
  held_out = suite_table("held_out_peers.csv", curve_peers, held_out_suite),
  held_out_laws = laws_table("held_out_law_peers.csv", held_out_laws),
  tables = additive_table(),
  real = list(file = "real_peers.csv", peers = peer_methods, cells = real_cells(), measure = real_losses)
)
