// Times zita-convolver on a 2x2 matrix: zita FOLDER TAPS BLOCK LARGEST_PARTITION OPTIONS
// FOLDER holds `taps` (by input, then output) and `input` (by channel) as raw floats, and gets `output`.
// Prints the least processor time of a pass over the input, in seconds and over all threads.

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <string>
#include <unistd.h>
#include <vector>
#include <zita-convolver.h>

static std::vector<float> read_floats(const std::filesystem::path &path) {
    std::vector<float> samples(std::filesystem::file_size(path) / sizeof(float));
    std::ifstream(path, std::ios::binary).read((char *)samples.data(), samples.size() * sizeof(float));
    return samples;
}

static double processor_seconds() {
    timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

int main(int count, char **arguments) {
    if (count != 6) return 2;
    const std::filesystem::path folder = arguments[1];
    const int taps = std::stoi(arguments[2]), block = std::stoi(arguments[3]);
    auto filters = read_floats(folder / "taps"), input = read_floats(folder / "input");
    const size_t frames = input.size() / 2;

    const auto wisdom = folder / "wisdom"; // Saves FFTW from measuring its plans in every run.
    fftwf_import_wisdom_from_filename(wisdom.c_str());
    Convproc convolver;
    convolver.set_options(Convproc::OPT_FFTW_MEASURE | std::stoi(arguments[5]));
    if (convolver.configure(2, 2, taps, block, block, std::stoi(arguments[4]), 1.0f)) return 3;
    fftwf_export_wisdom_to_filename(wisdom.c_str());
    for (int path = 0; path < 4; path++)
        if (convolver.impdata_create(path / 2, path % 2, 1, &filters[path * taps], 0, taps)) return 4;
    if (convolver.start_process(0, SCHED_OTHER)) return 5;
    usleep(10000); // Its threads must be waiting before the first block.

    std::vector<float> output(input.size());
    double least = 1e9;
    for (int pass = 0; pass < 5; pass++) {
        const double start = processor_seconds();
        for (size_t frame = 0; frame < frames; frame += block) {
            for (int channel = 0; channel < 2; channel++)
                std::copy_n(&input[channel * frames + frame], block, convolver.inpdata(channel));
            convolver.process(true);
            for (int channel = 0; channel < 2; channel++)
                std::copy_n(convolver.outdata(channel), block, &output[channel * frames + frame]);
        }
        least = std::min(least, processor_seconds() - start);
        if (pass == 0)
            std::ofstream(folder / "output", std::ios::binary).write((char *)output.data(), output.size() * sizeof(float));
    }
    std::printf("%.9f\n", least);
    std::fflush(stdout);
    _exit(0); // Its destructor sleeps while it waits for those threads.
}
