#include "tools/memreport/tables.h"

#include "tools/common/progress.h"

// The last row is the sum.
static void print_paper(double vectors[PAPER_ROWS + 1][PAPER_COLUMNS], double bytes_per_vector,
                        FILE *stream)
{
    fprintf(stream, "\n%-24s", bytes_per_vector > 0 ? "Table 1, in bytes" : "Table 1, in vectors");
    for (int c = 0; c < PAPER_COLUMNS; c++)
        fprintf(stream, "%15s", PAPER_COLUMN_NAMES[c]);
    for (int r = 0; r <= PAPER_ROWS; r++) {
        fprintf(stream, "\n  %-22s", r < PAPER_ROWS ? PAPER_ROW_NAMES[r] : "total");
        for (int c = 0; c < PAPER_COLUMNS; c++)
            if (bytes_per_vector > 0)
                fprintf(stream, "%15s", format_bytes(vectors[r][c] * bytes_per_vector).text);
            else
                fprintf(stream, "%15.2f", vectors[r][c]);
    }
    fputc('\n', stream);
}

static void report_size(Report *report, const char *key, double bytes, double dofs)
{
    report_open_object(report, key);
    report_number(report, "vectors", bytes / (dofs * sizeof(double)));
    report_number(report, "bytes", round(bytes));
    report_close(report);
}

void tables_paper(const ProblemSize *size, int restart, double dofs, FILE *stream, Report *report)
{
    double vectors[PAPER_ROWS + 1][PAPER_COLUMNS] = {{0}};
    footprint_paper_table(restart, size->marked / size->macros, vectors);
    report_open_object(report, "paper");
    for (int c = 0; c < PAPER_COLUMNS; c++) {
        report_open_object(report, PAPER_COLUMN_NAMES[c]);
        for (int r = 0; r <= PAPER_ROWS; r++) {
            report_size(report, r < PAPER_ROWS ? PAPER_ROW_NAMES[r] : "total",
                        vectors[r][c] * dofs * sizeof(double), dofs);
            vectors[PAPER_ROWS][c] += r < PAPER_ROWS ? vectors[r][c] : 0;
        }
        report_close(report);
    }
    report_close(report);
    print_paper(vectors, 0, stream);
    print_paper(vectors, dofs * sizeof(double), stream);
}

void tables_footprint(const Footprint *footprint, int ranks, double dofs, FILE *stream,
                      Report *report)
{
    fprintf(stream, "\n%-24s%15s%15s%15s\n", "agca-solve, predicted", "vectors", "all ranks",
            "per rank");
    report_open_object(report, "components");
    for (int p = 0; p <= FOOTPRINT_PARTS; p++) {
        const char *name = p < FOOTPRINT_PARTS ? FOOTPRINT_NAMES[p] : "total";
        const double bytes = p < FOOTPRINT_PARTS ? footprint->parts[p] : footprint->total;
        fprintf(stream, "  %-22s%15.2f%15s%15s\n", name, bytes / (dofs * sizeof(double)),
                format_bytes(bytes).text, format_bytes(bytes / ranks).text);
        report_size(report, name, bytes, dofs);
    }
    report_close(report);
}
