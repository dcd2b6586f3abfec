#include <assert.h>
#include <stddef.h>

#include "tree.h"

int main(void) {
    struct node *root = tree_insert(NULL, 5);
    assert(root != NULL);
    assert(root->key == 5 && root->left == NULL && root->right == NULL);

    root = tree_insert(root, 2);
    root = tree_insert(root, 8);
    assert(root->left != NULL && root->left->key == 2);
    assert(root->right != NULL && root->right->key == 8);

    tree_free(root);
    return 0;
}
