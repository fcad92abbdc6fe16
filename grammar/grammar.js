// The grammar of Envision. One grammar serves every block: it accepts a statement that is out of
// place, or a header with no block, so that the compiler can say what is wrong with it.
//
// It has no conflict, so the parser never forks. Line breaks are white space unless src/scanner.c
// makes a token of them, which it does only where the parser can accept one.

const PREC = {
  branch: 1, into: 2, or: 3, and: 4, not: 5, comparison: 6, sum: 7, product: 8, sign: 9, power: 10,
  option: 11, postfix: 12,
};

const RESERVED = `and as at auto autodiff by const cross def default delete desc each else enum expect
  export fail false for group if import in into keep loop match mod montecarlo not or order over params
  read return sample scan show sort span table then true unsafe until when where while with write`;

// Words that may open a construct where a variable may stand too.
const OPENERS = ['schema', 'input', 'process', 'dependency', 'initial', 'min', 'max', 'latest', 'upload', 'form'];
// Words that may follow an expression.
const FOLLOWERS = ['min', 'max', 'small', 'do', 'repeat', 'unless', 'partitioned'];
const MODIFIERS = ['pure', 'process', 'nosort'];

const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));
const commas = rule => separated(',', rule);
const lines = ($, rule) => seq($._indent, repeat1(seq(rule, $._newline)), $._dedent);
const asName = ($, words) => alias(words.length > 1 ? choice(...words) : words[0], $.identifier);
const dotted = ($, first) => seq(first, repeat(seq('.', $._member)));
const name = $ => field('name', $.identifier);
const value = $ => field('value', $._expression);
const dimension = $ => optional(seq('[', field('dimension', $.identifier), ']'));

module.exports = grammar({
  name: 'envision',
  word: $ => $.identifier,
  reserved: { global: _ => RESERVED.split(/\s+/), none: _ => [] },
  extras: $ => [/[ \t\r\n]/, $.comment, $._continuation],

  // In the order of `enum Token` in src/scanner.c, which says what each one is.
  externals: $ => [
    $._newline, $._indent, $._dedent, $._aligned, $._cell_break, $._named_cell_break, $._clause,
    $._continuation, $.comment, $.label, $.tile_word,
    $.fragment, $._text_end, $._markdown_end, $._path_end, $.format,
    $._tab, $._misaligned, $._too_deep, $._unclosed_comment, $._unclosed_literal,
  ],

  rules: {
    script: $ => seq($._aligned, repeat($._top_statement)),
    _top_statement: $ => seq($._statement, $._newline),
    block: $ => lines($, $._statement),

    // Statements.

    _statement: $ => choice(
      $._declaration, $.export_statement, $.assignment, $.return_statement, $.if_statement,
      $.delete_statement, $.import_statement, $.row, $.where_statement, $.keep_where, $.expect_statement,
      $.expect_size, $.span_statement, $.keep_span, $.loop_statement, $.iteration, $.keep_statement,
      $.keep_state, $.keep_process, $.read_statement, $.read_form, $.write_statement, $.input_table,
      $.input_scalar, $.show_statement, $.style, $.global_style, $.montecarlo_statement,
      $.sample_statement, $.autodiff_statement, $.params_statement, $.dependency_definition,
      $.delete_dependency,
    ),
    _declaration: $ => choice(
      $.const_statement, $.enum_definition, $.table_definition, $.function_definition,
      $.schema_definition, $.schema_clone,
    ),
    export_statement: $ => seq('export', $._declaration),

    _target: $ => choice($.path, alias($._opener_path, $.path)),
    _opener_path: $ => dotted($, asName($, OPENERS)),
    _targets: $ => commas(field('target', $._target)),
    _value: $ => choice($._expression, $.with_block, $.iteration, $.for_initial),
    with_block: $ => seq('with', $.block),

    assignment: $ => seq(
      $._targets, '=', choice(field('value', $._value), seq(value($), 'where', field('filter', $._filter))),
    ),
    return_statement: $ => seq('return', field('value', $._value)),
    const_statement: $ => seq('const', commas(name($)), '=', value($)),
    if_statement: $ => prec.right(seq(
      'if', field('condition', $._expression), optional($.block), optional($.else_clause),
    )),
    else_clause: $ => seq('else', optional(choice($.block, $.if_statement))),
    delete_statement: $ => seq('delete', $._targets),
    import_statement: $ => seq(
      'import', $.text, optional(seq('as', field('alias', $.identifier))),
      optional(seq('with', choice($._imports, alias($._import_lines, $.block)))),
    ),
    _imports: $ => commas($.imported_name),
    _import_lines: $ => lines($, $._imports),
    imported_name: $ => seq(name($), optional(seq(':', field('type', $._type)))),

    _type: $ => choice(alias($.identifier, $.type_name), $.enum_type, $.array_type),
    enum_type: $ => seq('enum', $.path),
    array_type: $ => seq(alias($.identifier, $.type_name), '[', field('type', $._type), ']'),

    // Tables and filters.

    enum_definition: $ => seq(
      'table', 'enum', name($), dimension($), '=', choice($._labels, alias($._label_lines, $.block)),
    ),
    _labels: $ => commas(value($)),
    _label_lines: $ => lines($, $._labels),
    table_definition: $ => seq(
      'table', name($), dimension($), optional($.size), '=',
      field('source', choice(
        $.with_block, $.filter_source, $.cross_source, $.group_source, $.slice_source, $.call,
        $.autodiff_statement,
      )),
    ),
    filter_source: $ => seq('where', field('filter', $._filter)),
    cross_source: $ => seq(
      'cross', '(', commas($.path), ')',
      optional(choice(seq($.by_option, $.at_option), seq($.at_option, $.by_option))),
    ),
    group_source: $ => seq(optional(choice('single', 'whichever')), 'by', $._whole_keys),
    slice_source: $ => seq('slice', 'by', $._whole_keys, repeat($.setting)),
    _whole_keys: $ => field('keys', choice($._expression, $.key_list)),
    size: $ => choice(seq('max', $._limit), seq('small', optional($._limit))),
    _limit: $ => seq(optional(seq(field('warning', $._operand), '..')), field('limit', $._operand)),
    setting: $ => seq(field('name', $.label), ':', value($)),

    row: $ => seq(
      '[|',
      repeat(choice(
        seq($.cell, choice(',', $._cell_break)),
        seq(alias($._named_cell, $.cell), choice(',', $._named_cell_break)),
      )),
      optional(choice($.cell, alias($._named_cell, $.cell))),
      '|]',
    ),
    cell: $ => value($),
    _named_cell: $ => seq(optional(value($)), 'as', name($)),

    _filter: $ => choice($._expression, $.link),
    link: $ => seq(field('target', $.path), '=', value($)),
    where_statement: $ => seq('where', field('filter', $._filter), optional($.block)),
    keep_where: $ => seq('keep', 'where', field('filter', $._filter)),
    expect_statement: $ => seq('expect', field('target', $.path), '=', value($)),
    expect_size: $ => seq('expect', 'table', $.path, $.size),
    _period: $ => seq('span', name($), '=', choice($.range, seq('[', $.range, ']'))),
    span_statement: $ => seq($._period, optional($.block)),
    keep_span: $ => seq('keep', $._period),

    // Iteration.

    loop_statement: $ => seq(
      'loop',
      choice(
        seq(field('count', $._expression), optional(seq('partitioned', 'table', field('table', $.path)))),
        prec(1, seq(name($), 'in', field('values', choice($.range, $._expression)))),
      ),
      optional($.block),
    ),
    iteration: $ => seq(
      choice(seq('each', field('table', $.path)), seq('for', commas($.pair))),
      optional(seq($._clause, $.scan_clause)),
      optional(seq($._clause, 'when', field('condition', $._expression))),
      optional('do'),
      optional($.block),
    ),
    pair: $ => seq(field('target', $._target), 'in', value($)),
    scan_clause: $ => seq('scan', choice('auto', seq($._whole_keys, optional('desc')))),
    keep_statement: $ => seq('keep', $._targets),
    for_initial: $ => seq(
      'for', 'initial', optional(seq('max', field('limit', $._operand))), field('initial', $.block),
      $._aligned,
      choice(
        seq($.loop_test, 'repeat', field('body', $.block)),
        seq('repeat', field('body', $.block), $._aligned, $.loop_test, $._newline),
      ),
      $._aligned, 'returns', commas($.loop_result),
    ),
    loop_test: $ => seq(choice('while', 'until'), value($)),
    loop_result: $ => seq(
      field('kind', $.identifier), 'of', value($),
      optional(seq(choice(seq($._clause, 'when'), 'unless'), field('mask', $._expression))),
    ),

    // Functions and dependencies.

    function_definition: $ => seq(
      'def', repeat($.modifier), field('name', choice($.identifier, asName($, MODIFIERS))),
      '(', optional(commas($.parameter)), optional(seq(';', commas($.parameter))), ')',
      optional(seq('default', field('default', $._expression))), 'with', $.block,
    ),
    modifier: _ => choice('const', 'autodiff', ...MODIFIERS),
    parameter: $ => seq(field('name', $.path), optional(seq(':', field('type', $._type)))),
    keep_state: $ => seq('keep', field('target', $._target), '=', value($)),
    keep_process: $ => seq(
      'keep', 'process', name($), '=', field('function', $.path),
      '(', optional(commas(field('type', $._type))), optional(seq(';', commas(value($)))), ')',
    ),
    dependency_definition: $ => seq(
      'def', 'dependency', field('target', $.path), optional(seq(':', field('type', $._type))),
      '=', field('value', $._value),
    ),
    delete_dependency: $ => seq('delete', 'dependency', field('target', $.path)),

    // Simulation and learning.

    montecarlo_statement: $ => seq('montecarlo', field('count', $._expression), 'with', $.block),
    sample_statement: $ => seq('sample', $._targets, '=', value($)),
    autodiff_statement: $ => seq('autodiff', field('table', $.path), repeat($.setting), 'with', $.block),
    params_statement: $ => seq(
      'params', field('target', $.path),
      choice(
        seq('=', value($)),
        seq(repeat(choice('abstract', seq('in', '[', $.range, ']'))), optional(seq('auto', optional($.arguments)))),
      ),
    ),

    // Files, and data from a host program.

    read_statement: $ => seq(
      'read', optional('unsafe'), optional($.pick), optional('upload'),
      field('source', choice($.text, $.file_path, $._target, $.parenthesized)),
      repeat(choice($.setting, 'unsafe')), 'as', $._table_header, optional($._fields),
    ),
    pick: $ => prec(1, seq(field('name', choice('min', 'max', 'latest')), optional($.number))),
    _table_header: $ => seq(
      name($), optional(seq('[', field('dimension', $.read_dimension), ']')),
      repeat(choice(
        $.size,
        seq('min', field('minimum', $._operand)),
        seq('expect', '[', commas(field('expected', $.read_dimension)), ']'),
      )),
    ),
    read_dimension: $ => seq(name($), optional('unsafe')),
    read_form: $ => seq('read', 'form', $._fields),
    write_statement: $ => seq(
      'write', field('table', $.path), optional('partitioned'), 'as', field('destination', $._expression),
      repeat($.setting), optional($._fields),
    ),
    schema_definition: $ => seq(
      'schema', choice(name($), field('path', $.file_path)), optional($.size), repeat($.setting), $._fields,
    ),
    schema_clone: $ => seq('schema', field('path', $.file_path), '=', field('original', $.file_path)),
    input_table: $ => seq('input', 'table', $._table_header, $._fields),
    input_scalar: $ => seq('input', name($), ':', field('type', $._type), '=', $.host_binding),
    host_binding: $ => seq('#', $._member),

    _fields: $ => seq('with', choice($._field_list, alias($._field_lines, $.block))),
    _field_list: $ => prec.right(commas(choice($.column, $.schema_field))),
    _field_lines: $ => lines($, $._field_list),
    schema_field: $ => seq('schema', $.path, optional($._fields)),
    column: $ => seq(
      optional(seq($._column_origin, 'as')),
      field('name', choice($.identifier, asName($, ['schema']))),
      optional(seq(':', field('type', choice($._type, $.new_enum_type)), optional('?'))),
      optional(seq('=', field('binding', choice($._expression, $.headers, $.host_binding)))),
      repeat($.setting),
    ),
    _column_origin: $ => choice(
      seq('const', field('constant', $.parenthesized)),
      seq(choice(field('header', $.text), alias($._leading_setting, $.setting)), repeat($.setting)),
    ),
    _leading_setting: $ => seq(field('name', alias($.identifier, $.label)), ':', field('value', $.text)),
    new_enum_type: $ => seq('table', 'enum', optional(seq(name($), dimension($)))),
    headers: $ => seq('read', '(', commas(value($)), ')'),

    // Tiles.

    show_statement: $ => seq(
      optional($.style), 'show',
      choice(
        seq(field('kind', asName($, ['chart'])), $._tile_head, optional(seq('with', alias($._layers, $.block)))),
        seq(
          field('kind', choice($.identifier, asName($, ['table']))), $._tile_head,
          optional(seq('with', choice($._inline_line, alias($._tile_lines, $.block)))),
        ),
      ),
    ),
    _tile_head: $ => seq(field('title', $._expression), repeat(choice($.tile_word, $.setting, $.style))),
    _inline_line: $ => choice(seq(commas($.item), repeat($._tile_clause)), repeat1($._tile_clause)),
    _tile_lines: $ => lines($, choice($._inline_line, seq(commas($.item), ','))),
    _tile_clause: $ => choice($.group_clause, $.order_clause),
    item: $ => seq(value($), repeat(choice($._item_label, $.setting, $.style))),
    _item_label: $ => seq('as', field('label', choice($.text, $.path, $.parenthesized))),
    group_clause: $ => seq(
      'group',
      choice(
        seq('by', field('keys', $._expression)),
        seq('by', field('keys', $.key_list), optional(seq('into', field('table', $.path)))),
        seq('into', field('table', $.path)),
      ),
    ),
    order_clause: $ => seq(
      'order', 'by', choice(commas($.key), seq(field('keys', $.key_list), optional('desc'))),
    ),
    _layers: $ => lines($, choice($.layer, $.layer_filter)),
    layer: $ => seq(
      choice(
        field('kind', choice('scatter', 'plotxy')),
        seq(field('kind', choice('plot', 'haxis')), 'by'),
      ),
      field('x', alias($._axis, $.item)), optional(alias($._tile_lines, $.block)),
    ),
    _axis: $ => seq(value($), repeat(choice($._item_label, $.style))),
    layer_filter: $ => seq('where', field('filter', $._filter), optional(alias($._layers, $.block))),

    // Where an entry ends depends on the lines and on what follows a word, so the compiler groups them.
    style: $ => seq('{', repeat($._style_part), '}'),
    _style_part: $ => choice($.style_word, $.text, $.style_scalar, $.style_per_row, $.style, ':', ';', ','),
    style_word: _ => /#[0-9A-Za-z]+|[-&.%0-9A-Za-z_]+/,
    style_scalar: $ => seq('#(', value($), ')'),
    style_per_row: $ => seq('#[', value($), ']'),
    global_style: $ => seq('@', $.style),

    // Expressions. Each list between brackets is a rule of its own, so that all the places where an
    // expression may stand share its states: that keeps the generated parser small.

    _expression: $ => choice(
      $._postfix, $.unary, $.binary, $.into_expression, $.with_option, $.if_expression, $.match_expression,
    ),
    _postfix: $ => choice(
      $.number, $.boolean, $.text, $.markdown, $.file_path, $.path, $.table_literal, $.parenthesized,
      $.tuple, $.call, $.lookup, $.enum_conversion, $.old_value,
    ),
    _operand: $ => choice($._postfix, alias($._signed_operand, $.unary)),
    _signed_operand: $ => seq(field('operator', choice('-', '+', '~', 'not')), field('value', $._operand)),

    unary: $ => choice(
      prec(PREC.sign, seq(field('operator', choice('-', '+', '~')), value($))),
      prec(PREC.not, seq(field('operator', 'not'), value($))),
    ),
    binary: $ => choice(...[
      [PREC.power, '^'],
      [PREC.product, choice('*', '/', '/.', 'mod')],
      [PREC.sum, choice('+', '-')],
      [PREC.comparison, choice('==', '!=', '<', '<=', '>', '>=', '~~', '!~', 'in')],
      [PREC.and, 'and'],
      [PREC.or, 'or'],
    ].map(([level, operator]) => prec.left(level, seq(
      field('left', $._expression), field('operator', operator), field('right', $._expression),
    )))),
    into_expression: $ => prec.left(PREC.into, seq(value($), 'into', field('table', $.path))),
    if_expression: $ => prec.right(PREC.branch, seq(
      'if', field('condition', $._expression), 'then', field('consequence', $._expression),
      'else', field('alternative', $._expression),
    )),
    match_expression: $ => seq('match', value($), 'with', alias($._arms, $.block)),
    _arms: $ => lines($, $.arm),
    arm: $ => seq(field('pattern', choice($._expression, $.range)), '->', value($)),
    range: $ => seq(optional(field('low', $._expression)), '..', optional(field('high', $._expression))),

    path: $ => dotted($, choice($.identifier, asName($, ['old']))),
    _member: $ => reserved('none', alias($.identifier, $.member)),
    table_literal: $ => seq(
      dotted($, choice($.identifier, asName($, ['old']))), '.',
      field('value', choice($.number, $.text, $.boolean, '*')),
    ),
    old_value: $ => prec(1, seq('old', field('name', choice($.identifier, asName($, FOLLOWERS))))),
    enum_conversion: $ => seq('enum', '<<', $.path, '>>', $.parenthesized),

    parenthesized: $ => seq('(', value($), ')'),
    // Labels and `;` serve the `return` of an `autodiff` block.
    tuple: $ => seq('(', $._components, ')'),
    _components: $ => choice(
      $.spread,
      seq(choice($._expression, $.spread), repeat1(seq(choice(',', ';'), choice($._expression, $.spread, $.setting)))),
    ),
    spread: $ => seq('...', field('value', $._postfix)),

    call: $ => prec(PREC.postfix, seq(field('function', $.path), $.arguments)),
    arguments: $ => seq('(', optional($._argument_list), ')'),
    _argument_list: $ => choice(
      commas($._expression),
      seq(optional(commas($._expression)), ';', commas($._expression)),
      seq($.setting, repeat(choice(seq(optional(','), $.setting), seq(',', $._expression)))),
    ),

    // Also a lag, an array's element or update, and `array [...]`.
    lookup: $ => prec(PREC.postfix, seq(field('target', $._postfix), '[', optional($._lookup_keys), ']')),
    _lookup_keys: $ => separated(choice(',', ';'), $.lookup_key),
    lookup_key: $ => seq(
      optional(seq(field('label', $._expression), ':')), field('value', choice($._expression, $.spread)),
    ),

    with_option: $ => prec(PREC.option, seq(value($), field('option', $._option))),
    _option: $ => choice(
      $.by_option, $.at_option, $.order_option, $.when_option, $.default_option, $.over_option, $.cross_option,
    ),
    by_option: $ => seq('by', $._keys),
    at_option: $ => seq('at', $._keys),
    order_option: $ => prec.right(seq(choice('sort', 'scan'), choice('auto', seq($._keys, optional('desc'))))),
    when_option: $ => seq(choice('when', 'if'), field('value', $._operand)),
    default_option: $ => seq('default', choice('fail', field('value', $._operand))),
    over_option: $ => seq('over', optional(seq(field('key', $._operand), '=')), '[', $.range, ']'),
    cross_option: $ => seq('cross', '(', $._cross_tables, ')'),
    _cross_tables: $ => seq(
      field('left', $.path), ',', field('right', $.path), optional(seq('as', field('alias', $.identifier))),
    ),
    _keys: $ => field('keys', choice($._operand, $.key_list)),
    key_list: $ => seq('[', $._key_items, ']'),
    _key_items: $ => commas($.key),
    key: $ => seq(field('value', choice($._expression, $.spread)), optional('desc')),

    // Tokens.

    text: $ => seq('"', repeat($._piece), alias($._text_end, $.fragment)),
    markdown: $ => seq('"""', repeat($._piece), alias($._markdown_end, $.fragment)),
    file_path: $ => seq("'", repeat($._piece), alias($._path_end, $.fragment)),
    _piece: $ => seq($.fragment, $.interpolation),
    interpolation: $ => seq(
      '\\{', field('value', choice($._expression, $.range)), optional(seq(':', $.format)), '}',
    ),
    boolean: _ => choice('true', 'false'),
    // Letters after the digits belong to the token, so that `12kg` is one bad number.
    number: _ => /[0-9]+(\.[0-9]+)?([eE][+-][0-9])?[0-9A-Za-z_]*/,
    identifier: _ => /[A-Za-z_][A-Za-z0-9_]*/,
  },
});
