#include "formats/stage/marks_file.h"

#include "formats/stage/stage_group.h"
#include "formats/stage/view.h"

static const Table MARKED = {"marked", SCALAR_UINT8, 1};

Status marks_file_write(const Output *output, const Mesh *mesh, const Marks *marks)
{
    Writer *writer = output_begin(output, STAGE_MARKS);
    writer_text(writer, "rule", marks->rule);
    writer_real(writer, "threshold", marks->threshold);
    writer_replicated(writer, MARKED, mesh->macro_count, marks->marked);

    const MacroData data[] = {{{"CellData/marked", SCALAR_UINT8, 1}, marks->marked},
                              {{"CellData/gradient", SCALAR_FLOAT64, 1}, marks->gradient},
                              {{"CellData/ratio", SCALAR_FLOAT64, 1}, marks->ratio}};
    view_macros(writer, mesh, data, LENGTH(data));
    return output_finish(writer, STAGE_MARKS);
}

Status marks_file_read(const Chain *chain, const Mesh *mesh, bool **marked)
{
    SCOPED uint8_t *bytes = NEW(uint8_t, mesh->macro_count);
    const hid_t group = chain_group(chain, STAGE_MARKS);
    TRY(chain_conclude(chain, STAGE_MARKS, reader_table(group, MARKED, mesh->macro_count, bytes)));
    *marked = NEW(bool, mesh->macro_count);
    for (int m = 0; m < mesh->macro_count; m++)
        (*marked)[m] = bytes[m] != 0;
    return STATUS_OK;
}
