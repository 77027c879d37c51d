# Writes the workspaces in tests/moving_in/ with R itself: Rscript tools/save_r_workspaces.R
# They hold the saved result among everything else that a session leaves behind.
setwd("tests/moving_in")
load("res_vpa.rda")
rownames(res_vpa$input$dat$index)[1] <- "加入量調査"
compiled <- compiler::cmpfun(function(x, ...) {
  for (i in 1:3) if (x > i) x <- switch(class(x), numeric = function(y) y + x, stop("no"))
  x
})
scope <- new.env()
scope$itself <- scope
delayedAssign("later", stop("this must never run"), assign.env = scope)
setClass("Fish", representation(length = "numeric"))
others <- list(
  sum, `if`, stats::median, y ~ x, quote(a + b), expression(1), 1i, as.raw(1:3), 1:1e9,
  new("Fish", length = 1), new("externalptr"), factor("a"), sort(c(2, 1)), as.character(1:3)
)
names <- c("compiled", "scope", "others", "res_vpa")
save(list = names, file = "workspace.RData", compress = "xz")
others[[9]] <- NULL # the old format would write out every value
save(list = names, file = "workspace_2.rda", compress = "bzip2", version = 2)
