# Defines `quotasim`, which has all that the Python package has, but takes and gives R's own values.
# r.py is its other half, and says how they are carried.

quotasim <- local({
  bridge <- reticulate::import("quotasim.cli.r")

  vector_to_python <- function(x) {
    if (inherits(x, "POSIXt")) x <- format(x, "%Y-%m-%d %H:%M:%S")
    if (inherits(x, c("factor", "Date", "integer64"))) x <- as.character(x)
    if (!typeof(x) %in% c("logical", "integer", "double", "character")) {
      stop("quotasim cannot take a column or value of type ", typeof(x), ".", call. = FALSE)
    }
    levels <- if (is.character(x)) unique(x[!is.na(x)]) else character()
    numbers <- if (is.character(x)) as.double(match(x, levels)) else as.double(x)
    numbers[is.na(numbers)] <- NaN
    list(kind = typeof(x), numbers = writeBin(numbers, raw(), endian = "little"), levels = as.list(enc2utf8(levels)))
  }

  # An FLStock goes by way of a file, as quotasim reads those. That needs no FLCore here.
  saved <- function(x) {
    folder <- tempfile()
    dir.create(folder)
    path <- file.path(folder, "stock.rds")
    saveRDS(x, path, compress = FALSE)
    path
  }

  to_python <- function(x) {
    if (isS4(x)) x <- saved(x)
    if (inherits(x, "quotasim")) x <- attr(x, "held")
    if (is.null(x) || is.function(x) || inherits(x, "python.builtin.object")) return(list(kind = "as it is", value = x))
    labels <- if (!is.null(names(x))) list(names = as.list(enc2utf8(names(x))))
    if (is.data.frame(x)) return(c(list(kind = "table", items = unname(lapply(x, vector_to_python))), labels))
    if (is.list(x)) return(c(list(kind = "list", items = unname(lapply(x, to_python))), labels))
    c(vector_to_python(x), labels)
  }

  vector_from_python <- function(sent) {
    numbers <- readBin(sent$numbers, "double", length(sent$numbers) / 8, endian = "little")
    numbers[is.na(numbers)] <- NA
    switch(sent$kind,
      character = as.character(unlist(sent$levels))[numbers],
      time = as.POSIXct(numbers, origin = "1970-01-01", tz = "UTC"),
      as.vector(numbers, sent$kind)
    )
  }

  from_python <- function(sent) {
    value <- switch(sent$kind,
      "as it is" = return(NULL),
      object = return(structure(list(), held = sent$value, class = "quotasim")),
      "function" = return(structure(caller(sent$value), held = sent$value, class = "quotasim")),
      table = structure(lapply(sent$items, from_python), row.names = seq_len(sent$rows), class = "data.frame"),
      list = lapply(sent$items, from_python),
      vector_from_python(sent)
    )
    if (!is.null(sent$dim)) dim(value) <- unlist(sent$dim)
    if (!is.null(sent$names)) names(value) <- as.character(unlist(sent$names))
    value
  }

  receive <- function(reply) {
    for (text in reply$warnings) warning(text, call. = FALSE)
    if (!is.null(reply$error)) stop(reply$error, call. = FALSE)
    from_python(reply$value)
  }

  caller <- function(held) {
    force(held)
    function(...) {
      given <- list(...)
      is_named <- if (is.null(names(given))) logical(length(given)) else nzchar(names(given))
      value <- receive(bridge$call(held, to_python(unname(given[!is_named])), to_python(given[is_named])))
      if (is.null(value)) invisible() else value
    }
  }

  part <- function(x, name) receive(bridge$attribute(attr(x, "held"), name))
  parts <- function(x) as.character(unlist(bridge$names(attr(x, "held"))))
  registerS3method("$", "quotasim", part)
  registerS3method("[[", "quotasim", part)
  # Otherwise R would accept the assignment, and it would change nothing.
  refuse <- function(x, name, value) {
    stop("quotasim's objects cannot be changed from R. Use $override(), or change a copy of the table.", call. = FALSE)
  }
  registerS3method("$<-", "quotasim", refuse)
  registerS3method("[[<-", "quotasim", refuse)
  registerS3method("print", "quotasim", function(x, ...) {
    cat(bridge$describe(attr(x, "held")), "\n", sep = "")
    invisible(x)
  })
  registerS3method(".DollarNames", "quotasim", function(x, pattern = "") grep(pattern, parts(x), value = TRUE),
                   asNamespace("utils"))

  from_python(list(kind = "object", value = bridge$Held(reticulate::import("quotasim"))))
})
