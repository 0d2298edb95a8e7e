# Builds, tests and runs Coilwright.

# Every Debian package that the project needs, by what it is needed for.
PACKAGES_BUILD := gcc make pkg-config libgmsh-dev libmumps-seq-dev libmetis-dev libopenblas-dev \
    liblapacke-dev libxml2-dev libjansson-dev libcairo2-dev libgeos-dev libmuparser-dev \
    libuchardet-dev libzip-dev libpng-dev libxxhash-dev fonts-dejavu-core
PACKAGES_TEST := libcmocka-dev libxml2-utils python3-numpy python3-scipy python3-meshio \
    python3-ezdxf python3-cvxopt admesh gerbv chromium libedit2 libtirpc3 libpython3.11
PACKAGES_LINT := clang-format clang-tidy libomp-dev

BUILD ?= build
CFLAGS ?= -O2 -g
PYTHON ?= /usr/bin/python3

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes -Wmissing-prototypes \
    -Wwrite-strings -Wformat=2 -Wundef -Wvla -Wno-format-truncation
LIBRARY_HEADERS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags libxml-2.0 cairo uchardet openblas 2>/dev/null))
SOURCE_FLAGS := -std=c11 -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -fopenmp -fno-math-errno \
    -Ipipeline -I. -I$(BUILD)/assets $(LIBRARY_HEADERS)

# A stage is a folder with a main.c. Its other sources form an archive that its unit tests link too.
STAGES := mesh design cam fem compare report cli
FOLDER_core := pipeline/base pipeline/model pipeline/physics
FOLDER_mesh := mesh
FOLDER_design := pipeline/design
FOLDER_cam := cam
FOLDER_fem := fem
FOLDER_compare := pipeline/compare
FOLDER_report := pipeline/report
FOLDER_cli := pipeline/cli

LIBS_core := -lxml2 -ljansson -lmuparser -luchardet -lzip -llapacke -lopenblas -lm
LIBS_mesh := -lgmsh
LIBS_cam := -lgeos_c
LIBS_fem := -lgmsh -ldmumps_seq -lmetis
LIBS_report := -lcairo -lpng
LIBS_cli := -lxxhash

files_in = $(sort $(foreach folder,$1,$(wildcard $(folder)/$2 $(folder)/*/$2)))
objects_of = $(patsubst %.c,$(BUILD)/obj/%.o,$1)
program_of = $(BUILD)/bin/coilwright$(if $(filter cli,$1),,-$1)

SOURCES := $(call files_in,$(foreach part,core $(STAGES),$(FOLDER_$(part))),*.c)
PROGRAMS := $(foreach stage,$(STAGES),$(if $(wildcard $(FOLDER_$(stage))/main.c),$(call program_of,$(stage))))
UNIT_SOURCES := $(wildcard tests/unit/*/test_*.c)
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(UNIT_SOURCES))
ASSETS := $(patsubst %,$(BUILD)/assets/%.inc,$(wildcard pipeline/*/assets/*.* cam/assets/*.*))
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -fopenmp -Wl,--as-needed -o $@ $^

.PHONY: all objects test unit e2e clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(PROGRAMS)
objects: $(call objects_of,$(SOURCES))

$(BUILD)/obj/%.o: %.c | $(ASSETS)
	@mkdir -p $(@D)
	@echo "  cc $<"
	@$(CC) $(SOURCE_FLAGS) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# An asset's bytes and a closing zero, to stand between the braces of an unsigned char array.
$(BUILD)/assets/%.inc: %
	@mkdir -p $(@D)
	@{ od -An -v -tu1 $< | sed 's/[0-9][0-9]*/&,/g'; echo 0; } > $@

define part_rules
$(BUILD)/lib/$1.a: $(call objects_of,$(filter-out %/main.c,$(call files_in,$(FOLDER_$1),*.c)))
	@mkdir -p $$(@D)
	@rm -f $$@ && $$(AR) rcs $$@ $$^

$(BUILD)/unit/$1/%: $(BUILD)/obj/tests/unit/$1/%.o \
        $(call objects_of,$(filter-out $(UNIT_SOURCES),$(wildcard tests/unit/*.c tests/unit/$1/*.c))) \
        $(BUILD)/lib/$1.a $(BUILD)/lib/core.a
	@mkdir -p $$(@D)
	@$$(LINK) -lcmocka $$(LIBS_$1) $$(LIBS_core)
endef

define program_rule
$(call program_of,$1): $(call objects_of,$(FOLDER_$1)/main.c) $(BUILD)/lib/$1.a $(BUILD)/lib/core.a
	@mkdir -p $$(@D)
	@$$(LINK) $$(LIBS_$1) $$(LIBS_core)
endef

$(foreach part,core $(STAGES),$(eval $(call part_rules,$(part))))
$(foreach stage,$(STAGES),$(eval $(call program_rule,$(stage))))

test: unit e2e

unit: $(UNIT_TESTS)
	@status=0; for test in $^; do $$test || status=1; done; exit $$status

e2e: all
	COILWRIGHT_BIN=$(abspath $(BUILD))/bin $(PYTHON) -m unittest discover -s tests/e2e -v

clean:
	rm -rf $(BUILD)

-include $(patsubst %.c,$(BUILD)/obj/%.d,$(SOURCES) $(call files_in,tests/unit,*.c))
