; Where several patterns match a node, the last one wins.

(identifier) @variable
(member) @property
(path . (identifier) @type (member))
(table_literal . (identifier) @type)
(type_name) @type.builtin
(parameter name: (path (identifier) @variable.parameter))
(call function: (path (_) @function))
(function_definition name: (identifier) @function)
(table_definition name: (identifier) @type)
(enum_definition name: (identifier) @type)
(read_statement name: (identifier) @type)
(show_statement kind: (identifier) @keyword)
(loop_result kind: (identifier) @keyword)
(label) @attribute
(tile_word) @constant
(style_word) @constant
(style (style_word) @attribute . ":")

(comment) @comment
(number) @number
(boolean) @constant.builtin
[(text) (markdown)] @string
[(file_path) (format)] @string.special
(interpolation) @embedded

(modifier) @keyword
[
  "abstract" "and" "as" "at" "auto" "autodiff" "by" "const" "cross" "def" "default" "delete" "dependency"
  "desc" "do" "each" "else" "enum" "expect" "export" "fail" "for" "form" "group" "haxis" "if" "import" "in"
  "initial" "input" "into" "keep" "latest" "loop" "match" "max" "min" "mod" "montecarlo" "not" "of" "old"
  "or" "order" "over" "params" "partitioned" "plot" "plotxy" "process" "read" "repeat" "return" "returns"
  "sample" "scan" "scatter" "schema" "show" "single" "slice" "small" "sort" "span" "table" "then" "unless"
  "unsafe" "until" "upload" "when" "where" "whichever" "while" "with" "write"
] @keyword

["+" "-" "*" "/" "/." "^" "~" "==" "!=" "<" "<=" ">" ">=" "~~" "!~" "=" ".." "..." "->" "?"] @operator
["(" ")" "[" "]" "[|" "|]" "{" "}" "<<" ">>"] @punctuation.bracket
["," ";" ":" "."] @punctuation.delimiter
["@" "#" "#(" "#["] @punctuation.special
(interpolation ["\\{" "}"] @punctuation.special)
