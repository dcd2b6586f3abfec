#include <stdio.h>
#include <string.h>

#include "tree.h"

static void print_keys(const struct node *root) {
    if (root == NULL) {
        return;
    }
    print_keys(root->left);
    printf(" %d", root->key);
    print_keys(root->right);
}

int main(void) {
    struct node *root = NULL;
    char command[16];
    int key;
    while (scanf("%15s", command) == 1) {
        if (strcmp(command, "print") == 0) {
            printf("keys:");
            print_keys(root);
            printf("\n");
        } else if (strcmp(command, "height") == 0) {
            printf("%d\n", tree_height(root));
        } else if (strcmp(command, "insert") == 0 && scanf("%d", &key) == 1) {
            root = tree_insert(root, key);
        } else if (strcmp(command, "remove") == 0 && scanf("%d", &key) == 1) {
            root = tree_remove(root, key);
        } else if (strcmp(command, "find") == 0 && scanf("%d", &key) == 1) {
            puts(tree_contains(root, key) ? "yes" : "no");
        } else {
            puts("Commands: insert KEY, remove KEY, find KEY, height, print");
        }
    }
    tree_free(root);
    return 0;
}
