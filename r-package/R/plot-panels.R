# Plots of surfaces and of groups, which take several panels.

most_groups <- 12

plot_panels <- function(fit, which, col, lwd, ...) {
  if (which != "curve" || length(predictor_roles(fit)) > (if (is_grouped(fit)) 1 else 2)) {
    stop_lqr("plot draws a surface over two predictors, or groups of curves; take one group with lqr_group")
  }
  old <- graphics::par(c("mfrow", "mar"))
  on.exit(graphics::par(old))
  if (is_grouped(fit)) plot_groups(fit, col, lwd, ...) else plot_surface(fit, ...)
  invisible(fit)
}

plot_groups <- function(fit, col, lwd, ...) {
  labels <- utils::head(fit$groups$group[is.na(fit$groups$problem)], most_groups)
  graphics::par(mfrow = rev(grDevices::n2mfrow(length(labels))), mar = c(4, 4, 2, 1))
  for (label in labels) {
    one <- lqr_group(fit, label)
    titles <- list(xlab = variable_label(fit, "x"), ylab = variable_label(fit, "y"), main = label)
    open_panel(axis_x(one, fit$data[["x"]]), fit$data[["y"]], titles, ...)
    graphics::points(axis_x(one, one$data[["x"]]), one$data[["y"]], pch = 16, cex = 0.6, col = "grey65")
    lines(one, col = col, lwd = lwd)
    if (identical(label, labels[1])) add_legend(fit$tau, col, one$data[["x"]], one$data[["y"]])
  }
}

plot_surface <- function(fit, ...) {
  table <- list2DF(c(ask(fit, "curves"), ask(fit, "bandwidths")["bandwidth"]))
  graphics::par(mfrow = c(length(fit$tau), 2), mar = c(4, 4, 2, 1))
  for (tau in fit$tau) {
    rows <- table[table$tau == tau, ]
    map <- function(values, title, palette) {
      grid <- list(x = unique(rows$x), y = unique(rows$x2), z = matrix(values, length(unique(rows$x))))
      defaults <- list(
        xlab = variable_label(fit, "x"), ylab = variable_label(fit, "x2"), main = title,
        col = grDevices::hcl.colors(64, palette, rev = TRUE), useRaster = TRUE
      )
      do.call(graphics::image, c(grid, utils::modifyList(defaults, list(...))))
      if (diff(range(values)) > 0) graphics::contour(grid, add = TRUE, nlevels = 8, col = "grey15")
    }
    map(rows$estimate, as.expression(bquote(list(.(variable_label(fit, "y")), tau == .(tau)))), "YlGnBu")
    map(rows$bandwidth, expression(bandwidth), "Oranges")
  }
}
