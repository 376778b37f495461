/* Stands in for libFuzzer's main, so that any compiler can run a target on its kept inputs. */
#include <stdint.h>
#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int main(int count, char **paths) {
    static uint8_t data[1 << 16];
    for (int index = 1; index < count; index++) {
        FILE *file = fopen(paths[index], "rb");
        size_t size = file ? fread(data, 1, sizeof data, file) : 0;
        if (!file || fclose(file) != 0 || size == sizeof data) {
            (void)fprintf(stderr, "cannot read all of %s\n", paths[index]);
            return 1;
        }
        (void)fprintf(stderr, "%s\n", paths[index]);
        LLVMFuzzerTestOneInput(data, size);
    }
    return count > 1 ? 0 : 1;
}
