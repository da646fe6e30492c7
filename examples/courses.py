"""Place students in courses that have a limited number of seats. Each list is a ranking."""

import nx_fastmatch as fm

wishes = {
    "student 1": ["algebra", "botany"],
    "student 2": ["algebra"],
    "student 3": ["algebra", "chemistry"],
    "student 4": ["botany", "drawing"],
    "student 5": ["chemistry"],
    "student 6": ["algebra"],
    "student 7": ["botany", "chemistry", "drawing"],
}
seats = {"algebra": 2, "botany": 1, "chemistry": 1, "drawing": 3}

course_of = fm.assign(wishes, capacity=seats)
print(f"{len(course_of)} of {len(wishes)} students have a seat")
for student in wishes:
    print(f"  {student}: {course_of.get(student, 'no seat')}")

for course in seats:
    if len(fm.assign(wishes, capacity=seats | {course: seats[course] + 1})) > len(course_of):
        print(f"One more seat in {course} would place one more student")

course_of = fm.assign_by_cost(wishes, capacity=seats, shuffle=True, seed=1)
places = [wishes[student].index(course) + 1 for student, course in course_of.items()]
print(f"Heeding the rankings, {len(places)} get a seat, and their ranks sum to {sum(places)}")
for student, course in course_of.items():
    print(f"  {student}: {course}")
