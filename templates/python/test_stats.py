import unittest

from stats import mean


class MeanTest(unittest.TestCase):
    def test_some_values(self):
        self.assertEqual(mean([1, 2, 6]), 3)

    def test_no_values(self):
        self.assertEqual(mean([]), 0)


if __name__ == "__main__":
    unittest.main()
