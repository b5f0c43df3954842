/* From an instruction to its line of source, by OpLine or NonSemantic.Shader.DebugInfo.100. It runs
 * once for each finding, so it searches rather than keep tables. */
#include "jit/module_facts.h"
#include "jit/spirv/words.h"

#include <spirv/unified1/NonSemanticShaderDebugInfo100.h>
#include <stdio.h>
#include <stdlib.h>

#define DEBUG_INFO(name) NonSemanticShaderDebugInfo100##name

static const char *instruction_name(uint32_t opcode)
{
#define NAMED(op) {SpvOp##op, "Op" #op}
    static const struct {
        uint32_t opcode;
        const char *name;
    } names[] = {
        NAMED(Capability),
        NAMED(ExecutionMode),
        NAMED(Decorate),
        NAMED(Variable),
        NAMED(Load),
        NAMED(Store),
        NAMED(CopyMemory),
        NAMED(ImageTexelPointer),
        NAMED(ImageFetch),
        NAMED(ImageGather),
        NAMED(ImageDrefGather),
        NAMED(ImageRead),
        NAMED(ImageWrite),
        {TP_SPV_OP_SAMPLE_WEIGHTED, "OpImageSampleWeightedQCOM"},
        {TP_SPV_OP_BOX_FILTER, "OpImageBoxFilterQCOM"},
        {TP_SPV_OP_BLOCK_MATCH_SSD, "OpImageBlockMatchSSDQCOM"},
        {TP_SPV_OP_BLOCK_MATCH_SAD, "OpImageBlockMatchSADQCOM"},
    };
#undef NAMED
    for (size_t i = 0; i < TP_ARRAY_SIZE(names); i++) {
        if (names[i].opcode == opcode)
            return names[i].name;
    }
    if (opcode >= SpvOpImageSampleImplicitLod && opcode <= SpvOpImageSampleProjDrefExplicitLod)
        return "OpImageSample*";
    if (opcode >= SpvOpImageQueryFormat && opcode <= SpvOpImageQuerySamples)
        return "OpImageQuery*";
    return opcode >= SpvOpAtomicLoad && opcode <= SpvOpAtomicXor ? "OpAtomic*" : "an instruction";
}

/* The instruction of that kind which has `id` in word `index`. */
static const uint32_t *find(const struct tp_module_facts *module, SpvOp opcode, uint32_t index,
                            uint32_t id)
{
    TP_SPV_FOR_EACH (w, module) {
        if (tp_spv_opcode(w) == opcode && id && tp_spv_word(w, index) == id)
            return w;
    }
    return NULL;
}

static const char *string_of(const struct tp_module_facts *module, uint32_t id)
{
    return tp_spv_string(find(module, SpvOpString, 1, id), 2);
}

static uint32_t debug_info_import(const struct tp_module_facts *module)
{
    TP_SPV_FOR_EACH (w, module) {
        if (tp_spv_opcode(w) == SpvOpExtInstImport &&
            strcmp(tp_spv_string(w, 2), "NonSemantic.Shader.DebugInfo.100") == 0)
            return w[1];
    }
    return 0;
}

static bool ends_block(uint32_t opcode)
{
    return opcode == SpvOpLabel || opcode == SpvOpFunctionEnd;
}

/* The OpLine or DebugLine that is in force at an instruction. */
static const uint32_t *line_before(const struct tp_module_facts *module, const uint32_t *target)
{
    uint32_t import = debug_info_import(module);
    const uint32_t *line = NULL;
    TP_SPV_FOR_EACH (w, module) {
        uint32_t opcode = tp_spv_opcode(w);
        bool is_debug_info = opcode == SpvOpExtInst && import && tp_spv_word(w, 3) == import;
        uint32_t extended = is_debug_info ? tp_spv_word(w, 4) : DEBUG_INFO(DebugInfoNone);
        if (w >= target)
            break;
        if (opcode == SpvOpLine || extended == DEBUG_INFO(DebugLine))
            line = w;
        else if (opcode == SpvOpNoLine || extended == DEBUG_INFO(DebugNoLine) || ends_block(opcode))
            line = NULL;
    }
    return line;
}

/* Compilers put notes before the source, and a "#line N" after them. */
static void copy_line(const char *source, struct tp_source_place *place)
{
    uint32_t number = 1;
    while (*source) {
        size_t length = strcspn(source, "\n");
        if (strncmp(source, "#line ", strlen("#line ")) == 0) {
            number = (uint32_t)strtoul(source + strlen("#line "), NULL, 10);
        } else if (number++ == place->line) {
            size_t indent = strspn(source, " \t");
            snprintf(place->text, sizeof(place->text), "%.*s",
                     (int)(strcspn(source, "\r\n") - indent), source + indent);
        }
        source += length + (source[length] != 0);
    }
}

struct tp_source_place tp_module_locate(const struct tp_module_facts *module, uint32_t word)
{
    const uint32_t *target = &module->words[word];
    struct tp_source_place place = {.instruction = instruction_name(tp_spv_opcode(target))};
    const uint32_t *line = line_before(module, target);
    if (line && tp_spv_opcode(line) == SpvOpLine) {
        place.file = string_of(module, tp_spv_word(line, 1));
        place.line = tp_spv_word(line, 2);
        copy_line(tp_spv_string(find(module, SpvOpSource, 3, tp_spv_word(line, 1)), 4), &place);
    } else if (line) {
        const uint32_t *source = find(module, SpvOpExtInst, 2, tp_spv_word(line, 5));
        place.file = string_of(module, tp_spv_word(source, 5));
        place.line = tp_spv_word(find(module, SpvOpConstant, 2, tp_spv_word(line, 6)), 3);
        copy_line(string_of(module, tp_spv_word(source, 6)), &place);
    }
    return place;
}
