/* SPIRV-Cross may be older than the tile extensions, so it is shown the normalised module. An
 * OpLine before the finding's instruction makes it say where that has gone. */
#include "report/glsl.h"

#include "files.h"
#include "jit/spirv/normalise.h"
#include "jit/spirv/words.h"
#include "util/files.h"

#include <spirv_cross_c.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* SPIRV-Cross will not name a variable gl_Anything. */
#define BUILTIN_PREFIX "TILEPIPE_BUILTIN_"

enum {
    TIME_LIMIT_S = 20
};

struct module {
    uint32_t *words;
    size_t word_count;
};

static void add_words(struct tp_bytes *bytes, const uint32_t *words, size_t count)
{
    tp_bytes_add(bytes, words, count * sizeof(uint32_t));
}

/* A copy whose only OpLine is before the instruction at `place`. */
static struct module with_marker(const struct module *module, uint64_t place)
{
    struct tp_bytes copy = {0};
    add_words(&copy, module->words, TP_SPV_HEADER_WORDS);
    uint32_t file = module->words[3];
    TP_SPV_FOR_EACH (w, module) {
        if ((uint64_t)(w - module->words) == place) {
            add_words(&copy, (uint32_t[]){3 << SpvWordCountShift | SpvOpString, file, 'x'}, 3);
            add_words(&copy, (uint32_t[]){4 << SpvWordCountShift | SpvOpLine, file, 1, 0}, 4);
        }
        if (tp_spv_opcode(w) != SpvOpLine && tp_spv_opcode(w) != SpvOpNoLine)
            add_words(&copy, w, tp_spv_length(w));
    }
    struct module marked = {(uint32_t *)copy.data, copy.has_failed ? 0 : copy.size_B / 4};
    if (marked.word_count)
        marked.words[3]++;
    return marked;
}

static void name_builtins(spvc_compiler compiler, const struct module *module)
{
    static const char *const names[] = {BUILTIN_PREFIX "TileOffsetQCOM",
                                        BUILTIN_PREFIX "TileDimensionQCOM",
                                        BUILTIN_PREFIX "TileApronSizeQCOM"};
    TP_SPV_FOR_EACH (w, module) {
        if (tp_spv_opcode(w) != SpvOpDecorate || tp_spv_word(w, 2) != SpvDecorationBuiltIn)
            continue;
        uint32_t index = tp_spv_word(w, 3) - TP_SPV_BUILTIN_TILE_OFFSET;
        if (index < TP_ARRAY_SIZE(names))
            spvc_compiler_set_name(compiler, w[1], names[index]);
    }
}

/* Execution models count in the order of the stages' bits. */
static void choose_entry_point(spvc_compiler compiler, uint64_t stage)
{
    const spvc_entry_point *entries;
    size_t count = 0;
    spvc_compiler_get_entry_points(compiler, &entries, &count);
    for (size_t i = 0; i < count; i++) {
        SpvExecutionModel model = entries[i].execution_model;
        if (model <= SpvExecutionModelGLCompute && stage == 1u << model)
            spvc_compiler_set_entry_point(compiler, entries[i].name, model);
    }
}

/* Frees nothing, since its process is about to end. */
static const char *run_spirv_cross(const struct finding *finding)
{
    struct module original = {allocate(finding->module.size_B, 1), finding->module.size_B / 4};
    memcpy(original.words, finding->module.data, finding->module.size_B);
    struct module marked = with_marker(&original, finding->record.word);
    struct module plain;
    struct tp_message error;
    spvc_context context;
    spvc_parsed_ir ir;
    spvc_compiler compiler;
    spvc_compiler_options options;
    if (tp_spirv_normalise(marked.words, marked.word_count, &plain.words, &plain.word_count,
                           &error) ||
        spvc_context_create(&context) ||
        spvc_context_parse_spirv(context, plain.words, plain.word_count, &ir) ||
        spvc_context_create_compiler(context, SPVC_BACKEND_GLSL, ir,
                                     SPVC_CAPTURE_MODE_TAKE_OWNERSHIP, &compiler) ||
        spvc_compiler_create_compiler_options(compiler, &options))
        return NULL;

    name_builtins(compiler, &original);
    choose_entry_point(compiler, finding->record.stage);
    spvc_compiler_options_set_uint(options, SPVC_COMPILER_OPTION_GLSL_VERSION, 460);
    spvc_compiler_options_set_bool(options, SPVC_COMPILER_OPTION_GLSL_ES, SPVC_FALSE);
    spvc_compiler_options_set_bool(options, SPVC_COMPILER_OPTION_GLSL_VULKAN_SEMANTICS, SPVC_TRUE);
    spvc_compiler_options_set_bool(options, SPVC_COMPILER_OPTION_EMIT_LINE_DIRECTIVES, SPVC_TRUE);
    const char *text = NULL;
    if (spvc_compiler_install_compiler_options(compiler, options) ||
        spvc_compiler_compile(compiler, &text))
        return NULL;
    return text;
}

/* SPIRV-Cross trusts its input and a trace can hold anything, so it runs in a child. */
static struct tp_bytes run_isolated(const struct finding *finding)
{
    struct tp_bytes text = {0};
    int ends[2];
    if (pipe(ends) != 0)
        return text;
    pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        alarm(TIME_LIMIT_S);
        close(STDERR_FILENO);
        const char *glsl = run_spirv_cross(finding);
        _exit(!glsl || !tp_write_all(ends[1], glsl, strlen(glsl)));
    }
    close(ends[1]);
    read_all(ends[0], &text);
    close(ends[0]);
    int status;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
        tp_bytes_release(&text);
    return text;
}

static bool is_scaffolding(const char *line)
{
    return strstr(line, "GL_GOOGLE_cpp_style_line_directive") ||
           (strncmp(line, "layout(location", strlen("layout(location")) == 0 &&
            strstr(line, BUILTIN_PREFIX));
}

/* A value is often folded into a later statement than the one that follows its marker. */
static bool could_hold(const char *line, const char *instruction)
{
    static const char *const calls[] = {"image", "texel", "texture", "subpassLoad"};
    bool fits = strncmp(instruction, "OpImage", strlen("OpImage")) != 0;
    for (size_t i = 0; i < TP_ARRAY_SIZE(calls); i++)
        fits |= strstr(line, calls[i]) != NULL;
    return fits;
}

static void add_line(struct tp_bytes *text, const char *line)
{
    for (const char *prefix; (prefix = strstr(line, BUILTIN_PREFIX));) {
        tp_bytes_print(text, "%.*sgl_", (int)(prefix - line), line);
        line = prefix + strlen(BUILTIN_PREFIX);
    }
    tp_bytes_print(text, "%s\n", line);
}

struct listing decompile(const struct finding *finding)
{
    struct listing listing = {0};
    if (finding->module.size_B < TP_SPV_HEADER_WORDS * sizeof(uint32_t))
        return listing;

    struct tp_bytes raw = run_isolated(finding);
    bool is_after_marker = false;
    uint32_t number = 0;
    for (char *rest = raw.data; rest && *rest;) {
        const char *line = strsep(&rest, "\n");
        if (strncmp(line, "#line ", strlen("#line ")) == 0) {
            is_after_marker = true;
        } else if (!is_scaffolding(line)) {
            number++;
            if (is_after_marker && !listing.marked_line && could_hold(line, finding->instruction))
                listing.marked_line = number;
            add_line(&listing.text, line);
        }
    }
    tp_bytes_release(&raw);
    require_whole(&listing.text);
    return listing;
}
