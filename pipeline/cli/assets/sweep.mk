# The jobs of a sweep, one target each. `coilwright sweep` puts in front of these rules the points that are not
# finished. `coilwright point` starts the point's run, behind the user's launcher if there is one, and
# records how it ended.

.DEFAULT_GOAL := all
.PHONY: all $(points)
all: $(points)

$(points):
	cd .. && exec "$$COILWRIGHT" point $@ '$(number) of $(count)' '$(until)' $(cores)
