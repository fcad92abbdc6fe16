//! The tokens that depend on layout or on what the parser expects: line ends, indentation, nested
//! comments, labels and the insides of literals.
//!
//! Layout tokens are empty and stand before the line break, so each of them sees the same break.

#include <string.h>

#include "tree_sitter/alloc.h"
#include "tree_sitter/parser.h"

enum Token {
  NEWLINE,
  INDENT,
  DEDENT,
  ALIGNED,          // The next line starts at the indentation of the open block.
  CELL_BREAK,       // A line break between two cells of a row.
  NAMED_CELL_BREAK, // The same after `as name`, where a leading `as` starts another cell.
  CLAUSE,           // The next `scan` or `when` belongs to a loop, and is no option of a call.
  CONTINUATION,     // A backslash that ends a line; or empty, to end what `line` carries.
  COMMENT,
  LABEL,            // Any word before `:`.
  TILE_WORD,        // A place or a colour, which may start with a digit.
  FRAGMENT,         // The characters of a literal up to an interpolation.
  TEXT_END,         // The last characters of a literal, with its closing quote.
  MARKDOWN_END,
  PATH_END,
  FORMAT,
  // No rule accepts these: they stop the parser and name the fault.
  TAB,
  MISALIGNED,
  TOO_DEEP,
  UNCLOSED_COMMENT,
  UNCLOSED_LITERAL,
  NO_TOKEN,
};

// As many as fit in the state that tree-sitter saves.
enum { MAX_BLOCKS = 250 };

// What lies between the last token of code and the next.
typedef struct {
  uint32_t indent;
  bool broken; // There is a line break.
  bool joined; // A backslash cancels it.
  bool tabbed; // The indentation holds a tab.
} Gap;

typedef struct {
  Gap line; // Carried over a backslash, or over a block comment that opens a line.
  uint32_t depth;
  uint32_t indents[MAX_BLOCKS];
} Scanner;

static const char *const JOINING_WORDS[] = {
  "as", "at", "by", "cross", "default", "into", "over", "scan", "sort", "when", NULL,
};
static const char *const OTHER_INFIX_WORDS[] = {"and", "desc", "if", "in", "mod", "or", "with", NULL};

static bool is_among(const char *word, const char *const *words) {
  for (; *words; words++) {
    if (word[0] == (*words)[0] && strcmp(word, *words) == 0) return true;
  }
  return false;
}

static bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }

static bool is_word_character(int32_t c) {
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static void advance(TSLexer *lexer) { lexer->advance(lexer, false); }

static bool eat(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  advance(lexer);
  return true;
}

static bool at_line_end(TSLexer *lexer) {
  return lexer->lookahead == '\n' || lexer->lookahead == '\r' || lexer->eof(lexer);
}

static void eat_spaces(TSLexer *lexer) {
  while (lexer->lookahead == ' ' || lexer->lookahead == '\t') advance(lexer);
}

static enum Token end_here(TSLexer *lexer, enum Token token) {
  lexer->mark_end(lexer);
  return token;
}

static enum Token scan_literal(TSLexer *lexer, enum Token end) {
  bool multiline = end == MARKDOWN_END;
  int32_t quote = end == PATH_END ? '\'' : '"';
  int quotes = 0;
  while (!(multiline ? lexer->eof(lexer) : at_line_end(lexer))) {
    if (eat(lexer, quote)) {
      if (!multiline || ++quotes == 3) return end_here(lexer, end);
      continue;
    }
    quotes = 0;
    if (lexer->lookahead == '\\') {
      lexer->mark_end(lexer);
      advance(lexer);
      if (lexer->lookahead == '{') return FRAGMENT;
      // In markdown a backslash does not escape another.
      if (!eat(lexer, quote) && !multiline) eat(lexer, '\\');
    } else {
      advance(lexer);
    }
  }
  return end_here(lexer, UNCLOSED_LITERAL);
}

static enum Token scan_format(TSLexer *lexer) {
  while (lexer->lookahead != '}' && !at_line_end(lexer)) advance(lexer);
  return end_here(lexer, lexer->lookahead == '}' ? FORMAT : UNCLOSED_LITERAL);
}

// From just after the opening `/*`.
static enum Token scan_block_comment(TSLexer *lexer) {
  for (uint32_t open = 1; open > 0;) {
    if (lexer->eof(lexer)) return end_here(lexer, UNCLOSED_COMMENT);
    if (eat(lexer, '*')) {
      if (eat(lexer, '/')) open--;
    } else if (eat(lexer, '/')) {
      if (eat(lexer, '*')) open++;
    } else {
      advance(lexer);
    }
  }
  return end_here(lexer, COMMENT);
}

static Gap skip_gap(TSLexer *lexer, Gap gap, bool at_line_start) {
  for (;; lexer->advance(lexer, true)) {
    if (lexer->lookahead == '\n') {
      gap = (Gap){.broken = true, .joined = gap.joined};
      at_line_start = true;
    } else if (lexer->lookahead == ' ') {
      gap.indent += at_line_start;
    } else if (lexer->lookahead == '\t') {
      gap.tabbed |= at_line_start;
    } else if (lexer->lookahead != '\r') {
      break;
    }
  }
  return lexer->eof(lexer) ? (Gap){.broken = true} : gap;
}

static uint32_t open_indent(const Scanner *scanner) {
  return scanner->depth ? scanner->indents[scanner->depth - 1] : 0;
}

// What a line break means, given the first character and word of the next line.
static enum Token scan_break(Scanner *scanner, TSLexer *lexer, const bool *valid, Gap gap, int32_t first,
                             const char *word) {
  uint32_t indent = open_indent(scanner);
  if (valid[ALIGNED]) {
    if (gap.tabbed) return TAB;
    return gap.indent == indent ? ALIGNED : gap.indent > indent ? MISALIGNED : NEWLINE;
  }
  if (valid[DEDENT] && gap.indent < indent) {
    scanner->depth--;
    return gap.indent > open_indent(scanner) ? MISALIGNED : DEDENT;
  }
  if (valid[NAMED_CELL_BREAK]) return first == ',' ? NO_TOKEN : NAMED_CELL_BREAK;
  if (is_among(word, JOINING_WORDS)) return NO_TOKEN;
  if (valid[CELL_BREAK]) return first == ',' ? NO_TOKEN : CELL_BREAK;
  if (!valid[NEWLINE] && !valid[INDENT]) return NO_TOKEN;

  if (gap.tabbed) return TAB;
  if (gap.indent > indent) {
    if (!valid[INDENT]) return NO_TOKEN;
    if (scanner->depth == MAX_BLOCKS) return TOO_DEEP;
    scanner->indents[scanner->depth++] = gap.indent;
    return INDENT;
  }
  if (gap.indent == indent && strcmp(word, "else") == 0) return NO_TOKEN;
  bool opens_markdown = first == '"' && eat(lexer, '"') && eat(lexer, '"') && eat(lexer, '"');
  // Even where only a block may follow: the header must not take the next statement for its rest.
  return opens_markdown && !valid[NEWLINE] ? NO_TOKEN : NEWLINE;
}

// From just after the word.
static enum Token scan_word(TSLexer *lexer, const bool *valid, const char *word) {
  if (valid[CLAUSE] && (strcmp(word, "scan") == 0 || strcmp(word, "when") == 0)) return CLAUSE;
  lexer->mark_end(lexer);
  eat_spaces(lexer);
  if (valid[LABEL] && lexer->lookahead == ':' && !is_digit(word[0])) return LABEL;
  if (!valid[TILE_WORD] || is_among(word, JOINING_WORDS) || is_among(word, OTHER_INFIX_WORDS)) return NO_TOKEN;
  return TILE_WORD;
}

static enum Token scan(Scanner *scanner, TSLexer *lexer, const bool *valid) {
  // While it recovers from an error, the parser asks for every token.
  bool recovering = valid[TAB];
  if (!recovering) {
    if (valid[FORMAT]) return scan_format(lexer);
    for (enum Token end = TEXT_END; end <= PATH_END; end++) {
      if (valid[end]) return scan_literal(lexer, end);
    }
  }

  lexer->mark_end(lexer);
  bool carried = scanner->line.broken || scanner->line.joined;
  Gap gap = scanner->line;
  // The start of the script counts as a line break.
  gap.broken |= valid[ALIGNED];
  gap = skip_gap(lexer, gap, valid[ALIGNED] && !carried);
  // The token that ends the effect of a backslash takes the break with it.
  if (gap.joined) lexer->mark_end(lexer);

  int32_t first = lexer->lookahead;
  if (eat(lexer, '/')) {
    if (eat(lexer, '/')) {
      while (!at_line_end(lexer)) advance(lexer);
      return end_here(lexer, COMMENT);
    }
    if (eat(lexer, '*')) {
      if (gap.broken) scanner->line = gap;
      return scan_block_comment(lexer);
    }
  }
  if (recovering) return NO_TOKEN;

  // Long enough to tell every keyword from the names that start with it.
  char word[12] = {0};
  if (first != '/' && (gap.broken || valid[CLAUSE] || valid[LABEL] || valid[TILE_WORD])) {
    for (size_t length = 0; is_word_character(lexer->lookahead); advance(lexer)) {
      if (length < sizeof word - 1) word[length++] = (char)lexer->lookahead;
    }
  }
  if (gap.broken && !gap.joined) {
    enum Token token = scan_break(scanner, lexer, valid, gap, first, word);
    if (token != NO_TOKEN) return token;
  }
  if (first == '\\') {
    advance(lexer);
    eat_spaces(lexer);
    lexer->mark_end(lexer);
    bool ends_line = at_line_end(lexer) || (eat(lexer, '/') && (eat(lexer, '/') || eat(lexer, '*')));
    scanner->line = (Gap){.joined = true};
    return ends_line ? CONTINUATION : NO_TOKEN;
  }
  if (carried) {
    scanner->line = (Gap){0};
    return CONTINUATION;
  }
  return word[0] ? scan_word(lexer, valid, word) : NO_TOKEN;
}

bool tree_sitter_envision_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  enum Token token = scan(payload, lexer, valid);
  lexer->result_symbol = (TSSymbol)token;
  return token != NO_TOKEN;
}

void *tree_sitter_envision_external_scanner_create(void) { return ts_calloc(1, sizeof(Scanner)); }

void tree_sitter_envision_external_scanner_destroy(void *payload) { ts_free(payload); }

// The saved state is a byte of flags, the carried indentation, then that of each open block.
enum { HEADER_SIZE = 1 + sizeof(uint32_t) };

unsigned tree_sitter_envision_external_scanner_serialize(void *payload, char *buffer) {
  const Scanner *scanner = payload;
  buffer[0] = (char)(scanner->line.broken | scanner->line.joined << 1 | scanner->line.tabbed << 2);
  memcpy(buffer + 1, &scanner->line.indent, sizeof(uint32_t));
  memcpy(buffer + HEADER_SIZE, scanner->indents, scanner->depth * sizeof(uint32_t));
  return HEADER_SIZE + scanner->depth * sizeof(uint32_t);
}

void tree_sitter_envision_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {
  Scanner *scanner = payload;
  scanner->line = (Gap){0};
  scanner->depth = 0;
  if (length < HEADER_SIZE) return;
  scanner->line = (Gap){.broken = buffer[0] & 1, .joined = buffer[0] & 2, .tabbed = buffer[0] & 4};
  memcpy(&scanner->line.indent, buffer + 1, sizeof(uint32_t));
  scanner->depth = (length - HEADER_SIZE) / sizeof(uint32_t);
  memcpy(scanner->indents, buffer + HEADER_SIZE, length - HEADER_SIZE);
}
