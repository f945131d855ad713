"""Real servers on this machine's loopback address, and a real browser to use them with."""

import re
import subprocess
import sys
from contextlib import contextmanager
from typing import NamedTuple

from playwright.sync_api import expect

PATIENCE = 90_000
"""Milliseconds. Every wait is for a condition, so a quick machine never spends them."""

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
]


class Server(NamedTuple):
    address: str
    output: object


@contextmanager
def running(*command, folder):
    """The installed command, started in another folder on any free port."""
    arguments = [sys.executable, "-u", "-m", "overstrength", *command, "--port", "0"]
    with subprocess.Popen(arguments, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            first_line = process.stdout.readline()
            yield Server(re.search(r"http://127\.0\.0\.1:\d+", first_line)[0], process.stdout)
        finally:
            process.terminate()


def settle(page):
    """Wait until the page has been drawn, and nothing on it is left from the run before."""
    expect(page.locator(".heading h1, [role=alert]").first).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator("[data-stale=true], [data-testid=stSkeleton]")).to_have_count(0)


def sees(page, words):
    expect(page.get_by_test_id("stMain")).to_contain_text(words)
    settle(page)


def arrive(page, heading):
    expect(page.locator(".heading h1")).to_contain_text(heading)
    settle(page)


def menu(page, title, heading=""):
    page.get_by_test_id("stSidebarNav").get_by_role("link", name=title).click()
    arrive(page, heading or title)


def follow(page, link):
    page.get_by_test_id("stMain").get_by_role("link", name=link).first.click()


def press(page, button):
    page.get_by_role("button", name=button, exact=True).click()


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()


def upload(page, name, content, nth=0):
    file = {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    with page.expect_response(lambda response: "/upload_file/" in response.url):
        page.locator("input[type=file]").nth(nth).set_input_files(file)
    expect(page.get_by_test_id("stFileUploader").nth(nth)).to_contain_text(name)


def sign_in(page, address, name, password):
    page.goto(address)
    page.get_by_label("User name").fill(name)
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")
