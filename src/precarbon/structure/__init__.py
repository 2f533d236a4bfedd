"""Checks a concrete frame bar by bar, and searches for the one with the least carbon.

`from_grid` and `from_model` both make a Frame (`model`). `design` finds its forces (`analysis`)
under the actions of a design code (`codes`), which then chooses bars (`detailing`) and checks them.
`search` does that thousands of times, and `outputs` turns the result into rows and lines.
"""
