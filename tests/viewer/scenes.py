BULB = '''\
# A comment that must survive.
version = 1

[formula]
language = "triplex"
source = """
f = tp;
@beginloop;
f = f^8 + tp;"""
maxit = 4  # few, for speed

[camera]
position = [0, -3, 0]
target = [0, 0, 0]

[image]
width = 96
height = 54
samples = 1
'''

BALL = """\
[formula]
language = "triplex"
source = "f = tp; test = magsqr(f) < 1;"
maxit = 1

[camera]
position = [0, -3, 0]
target = [0, 0, 0]

[image]
samples = 3
"""

PLANE = """\
[formula]
language = "libquat"
source = "z^2 + c"
"""
