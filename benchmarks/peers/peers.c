// The native peers of the sample path. Complex numbers are interleaved floats, as these libraries like them.
#include <complex.h>
#include <cblas.h>
#include <fftw3.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <volk/volk.h>

enum { SIZE = 256, SYMBOL = 288, HALF_BAND = 104, UPPER_BIN = 2, LOWER_BIN = 151 };

typedef float complex sample;

extern void cposv_(const char *, const int *, const int *, sample *, const int *, sample *, const int *, int *, size_t);
extern void cpotf2_(const char *, const int *, sample *, const int *, int *, size_t);

struct data_path {
    int antennas, streams, symbols;
    sample *windows, *bins, *weights, *products, *sums;
    fftwf_plan plan;
};

static sample *allocate(size_t count)
{
    return memset(volk_malloc(count * sizeof(sample), 64), 0, count * sizeof(sample));
}

// weights: [stream][antenna][bin]. One measured plan transforms all antennas of a symbol, which stays in the first cache.
struct data_path *data_path_create(int antennas, int streams, int symbols, const sample *weights)
{
    struct data_path *path = malloc(sizeof *path);
    int size = SIZE, all = antennas * SIZE;
    *path = (struct data_path){
        antennas, streams, symbols, allocate(all), allocate(all), allocate(streams * all), allocate(all),
        allocate(symbols * streams * SIZE), NULL};
    memcpy(path->weights, weights, streams * all * sizeof(sample));
    path->plan = fftwf_plan_many_dft(
        1, &size, antennas, path->windows, NULL, 1, SIZE, path->bins, NULL, 1, SIZE, FFTW_FORWARD,
        FFTW_PATIENT | FFTW_DESTROY_INPUT);
    return path;
}

static void add(sample *sum, const sample *a, const sample *b, int count)
{
    volk_32f_x2_add_32f((float *)sum, (const float *)a, (const float *)b, 2 * count);
}

// Few long aligned calls, at the price of the empty bins. The antennas must be a power of two.
static void combine_all_bins(const struct data_path *path, const sample *weights, sample *sum)
{
    volk_32fc_x2_multiply_32fc(path->products, path->bins, weights, path->antennas * SIZE);
    for (int half = path->antennas * SIZE / 2; half >= SIZE; half /= 2)
        add(half == SIZE ? sum : path->products, path->products, path->products + half, half);
}

static void combine_band(const struct data_path *path, const sample *weights, sample *sum, int first)
{
    volk_32fc_x2_multiply_32fc(sum + first, path->bins + first, weights + first, HALF_BAND);
    for (int at = SIZE + first; at < path->antennas * SIZE; at += SIZE) {
        volk_32fc_x2_multiply_32fc(path->products, path->bins + at, weights + at, HALF_BAND);
        add(sum + first, sum + first, path->products, HALF_BAND);
    }
}

// samples: the first FFT window of antenna 0, with antennas `apart` samples apart. Returns [symbol][stream][bin].
const sample *data_path_run(const struct data_path *path, const int16_t *samples, int apart, int all_bins)
{
    for (int symbol = 0; symbol < path->symbols; symbol++) {
        for (int antenna = 0; antenna < path->antennas; antenna++) {
            const int16_t *window = samples + 2 * (antenna * apart + symbol * SYMBOL);
            volk_16i_s32f_convert_32f((float *)(path->windows + antenna * SIZE), window, 32768, 2 * SIZE);
        }
        fftwf_execute(path->plan);
        for (int stream = 0; stream < path->streams; stream++) {
            const sample *weights = path->weights + stream * path->antennas * SIZE;
            sample *sum = path->sums + (symbol * path->streams + stream) * SIZE;
            if (all_bins) {
                combine_all_bins(path, weights, sum);
            } else {
                combine_band(path, weights, sum, UPPER_BIN);
                combine_band(path, weights, sum, LOWER_BIN);
            }
        }
    }
    return path->sums;
}

// U = G (G'G + I)^-1 E for each problem, column-major. Bit 0 of `form` takes gemm for herk, and bit 1 takes the
// unblocked factorisation with triangular solves for posv.
void mmse_weights(int problems, int rows, int columns, int streams, const sample *channels, sample *weights, int form)
{
    const sample one = 1, zero = 0;
    sample gram[columns * columns], mixture[columns * streams];
    int info;
    for (int problem = 0; problem < problems; problem++) {
        const sample *g = channels + problem * rows * columns;
        if (form & 1) {
            cblas_cgemm(CblasColMajor, CblasConjTrans, CblasNoTrans, columns, columns, rows, &one, g, rows, g, rows,
                        &zero, gram, columns);
        } else {
            cblas_cherk(CblasColMajor, CblasLower, CblasConjTrans, columns, rows, 1, g, rows, 0, gram, columns);
        }
        for (int column = 0; column < columns; column++) {
            gram[column * columns + column] += 1;
            for (int stream = 0; stream < streams; stream++)
                mixture[stream * columns + column] = column % streams == stream;
        }
        if (form & 2) {
            cpotf2_("L", &columns, gram, &columns, &info, 1);
            for (sample *w = mixture; w < mixture + streams * columns; w += columns) {
                cblas_ctrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, columns, gram, columns, w, 1);
                cblas_ctrsv(CblasColMajor, CblasLower, CblasConjTrans, CblasNonUnit, columns, gram, columns, w, 1);
            }
        } else {
            cposv_("L", &columns, &streams, gram, &columns, mixture, &columns, &info, 1);
        }
        cblas_cgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows, streams, columns, &one, g, rows, mixture, columns,
                    &zero, weights + problem * rows * streams, rows);
    }
}
