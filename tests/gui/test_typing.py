"""What people type and open in the window."""

import codecs

from PIL import Image

from antviewer.gui.widgets.editors import value_typed_for


def test_fields_take_units_and_refuse_what_is_ambiguous(launch):
    app = launch(ants__count=3)
    rows = app.window.parameters.form.rows
    for key, typed, meant in (
        ("nest.radius", "4 cm", 40),
        ("pheromone.food.lifetime", "2 min", 120),
        ("ants.restart_fraction", "20%", 0.2),
        ("nest.position", "1 cm", (10, 0)),
    ):
        app.type_into(rows[key].editor.boxes[0], typed)
        assert app.frame.setup.value_of(key) == meant
        assert value_typed_for(key, typed + ", 0" * (key == "nest.position")) == meant
    assert rows["nest.radius"].editor.boxes[0].text() == "40"
    app.type_into(rows["ants.count"].editor.boxes[0], "10.000")
    assert rows["ants.count"].problem.text().startswith("Ants: must be a number that is clear")
    assert len(app.frame.ants) == 3


def test_a_doubt_about_a_file_is_shown_and_exports_suit_excel(launch, qtbot):
    app = launch(ants__count=3)
    Image.new("L", (300, 400), 255).save(app.folder / "blank.png")
    path = app.folder / "s.toml"
    path.write_text('[arena]\nimage = "blank.png"\n[[food]]\nname = "süß"', encoding="utf-8")
    app.window.documents.open(path)
    qtbot.waitUntil(lambda: "blank.png: it gives no wall" in app.window.notice.label.text())
    qtbot.waitUntil(lambda: app.frame.setup.arena is not None, timeout=120_000)
    for name, export in (
        ("arrivals.csv", app.window.documents.export_arrivals),
        ("plots.csv", lambda: app.window.documents.export_plot_data(app.window.plots)),
    ):
        table = app.will_pick(name)
        export()
        qtbot.waitUntil(table.exists, timeout=60_000)
        assert table.read_bytes().startswith(codecs.BOM_UTF8 + b"time_s")
