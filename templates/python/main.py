from stats import mean


def main():
    marks = [62, 75, 91, 48]
    print(f"The mean is {mean(marks):.1f}")


if __name__ == "__main__":
    main()
