"""A dataset keeps the end of its validity, and a library the roles that the user chose."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

# Until now each library had one bundled file behind it at most, and its first version is still
# stored. So a role is the user's if some version of the library does not have it as it is today.
_USERS_ROLES = """
    INSERT INTO factor_user_role (library, role)
    SELECT today.library, today.role
    FROM factor_default AS today
    JOIN factor_library AS head ON head.library = today.library AND head.version = today.version
    WHERE (SELECT count(*) FROM factor_version AS v WHERE v.library = today.library) > (
        SELECT count(*) FROM factor_default AS same
        WHERE same.library = today.library AND same.role = today.role
            AND same.dataset_id = today.dataset_id
    )
"""


def upgrade() -> None:
    op.add_column(
        "factor_dataset", sa.Column("valid_until", sa.Text, nullable=False, server_default="")
    )
    op.create_table(
        "factor_user_role",
        sa.Column("library", sa.Text, sa.ForeignKey("factor_library.library"), primary_key=True),
        sa.Column("role", sa.Text, primary_key=True),
    )
    op.execute(_USERS_ROLES)
