import sys

words = sys.stdin.read().split()
# TODO: count the words, and print them.
