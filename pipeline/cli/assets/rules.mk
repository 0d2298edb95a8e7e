# The order of Coilwright's stages. `coilwright run` puts three lists in front of these rules:
#   designed, given   the coils, each as a digest of its name, by whether the user brings the wire
#   wanted            the goals
#
# STEP.done exists while that step's files are good. File times decide nothing: before make starts, the run
# compares contents, and removes STEP.done for each step whose inputs or outputs have changed and for all
# that follow it. So every prerequisite is order-only.
#
# `coilwright step` starts the stage, unless the steps before it have made the same files as last time.
# Make would turn every failure into its own status 2, so the step records the stage's status for the run
# and succeeds. After a stage that leaves no result there is no STEP.done, and the steps that need it do nothing.

step = exec "$$COILWRIGHT" step $(basename $@ $|)
routes := $(patsubst %,route-%.done,$(designed) $(given))

.PHONY: all
all: $(wanted)

surface-%.done:
	$(step)

$(designed:%=design-%.done): design-%.done: | surface-%.done
	$(step)

$(designed:%=route-%.done): route-%.done: | surface-%.done design-%.done
	$(step)

$(given:%=route-%.done):
	$(step)

$(designed:%=machine-%.done): machine-%.done: | route-%.done
	$(step)

volume.done: | $(routes)
	$(step)

fem.done: | volume.done $(routes)
	$(step)

$(designed:%=compare-%.done): compare-%.done: | design-%.done route-%.done fem.done
	$(step)

$(given:%=compare-%.done): compare-%.done: | route-%.done fem.done
	$(step)
