"""The fork server imports this module once, so that its forks need not import these."""

# ruff: noqa: F401

import gc

import fastapi
import psutil
import psycopg
import sqlalchemy.dialects.postgresql
import sqlalchemy.dialects.sqlite
import sqlmodel
import uvicorn
import uvloop

import parlour.cli
import parlour.services
import shared._settings.loading

gc.freeze()
