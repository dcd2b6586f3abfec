#include <assert.h>
#include <stddef.h>

#include "tree.h"

enum { KEYS = 101, STEPS = 5000 };

// Makes the same changes to the tree and to an array of flags, and compares the two.
int main(void) {
    bool expected[KEYS] = {false};
    struct node *root = NULL;
    for (int step = 0; step < STEPS; step++) {
        int key = step * 37 % KEYS;
        expected[key] = step % 3 != 0;
        root = expected[key] ? tree_insert(root, key) : tree_remove(root, key);
        for (int each = 0; each < KEYS; each++) {
            assert(tree_contains(root, each) == expected[each]);
        }
    }
    tree_free(root);
    return 0;
}
